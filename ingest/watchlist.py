"""Reads a watch list: a name on each line."""

from collections.abc import Iterator

from graph.model.documents import WATCHED, Document, RawMention, make_id
from graph.model.errors import UnreadableError
from graph.model.notes import Note, Remedy
from ingest.source import Source

_LONGEST = 300


def read_watch_list(source: Source, type: str) -> Iterator[Document]:
    """Each name is a row, so that it is known, and withdrawn, like any table's."""
    if source.head and not source.head_text:
        raise UnreadableError(Note("a watch list is plain text.", Remedy.AS_TABLE))
    seen = set()
    for number, line in enumerate(source.lines(), 1):
        name = " ".join(line.split()).strip('"')
        if len(name) > _LONGEST:
            raise UnreadableError(f"line {number} is too long for a name. Put one on each line")
        if name and not name.startswith("#") and name not in seen:
            seen.add(name)
            mention = RawMention(type, name, 0, len(name), WATCHED)
            id = make_id("watched", type, name)
            yield Document(id, name, kind="row", row=number, mentions=(mention,), prose=False)
