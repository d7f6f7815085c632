"""Reads a file page by page, so that a bad page costs only itself."""

from collections.abc import Callable

from graph.model.errors import ClewError, UnreadableError
from ingest.faults import describe_fault
from ingest.source import Source


def read_pages(source: Source, count: int, read: Callable[[int], str]) -> list[str]:
    """The text of each page. Lost pages are reported, and if no other has text, the file is."""
    pages: list[str] = []
    lost: dict[int, str] = {}
    for index in range(count):
        try:
            pages.append(read(index))
        except MemoryError:
            raise
        except Exception as error:  # decoders fail in many ways
            known = isinstance(error, ClewError)
            lost[index + 1] = str(error) if known else describe_fault(error)
            pages.append("")
        source.services.gathered(len(pages[-1]))
        source.services.heartbeat((index + 1) / count)
    if lost and not any(page.strip() for page in pages):
        raise UnreadableError(next(iter(lost.values())))
    for number, reason in lost.items():
        source.services.fail(f"page {number}", reason)
    return pages
