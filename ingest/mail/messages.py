"""Tells which message each line of a mail belongs to: the mail's own, or one that it quotes."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ingest.mail import quotes
from ingest.mail.quotes import Introduction, Span

_LINE = re.compile(r"^(?P<marks>[ \t]*>(?!From )[> \t]*)?(?P<words>.*)", re.MULTILINE)
_INITIALS = re.compile(r"^([> ]{0,12}+)([A-Z][A-Za-z]{0,11}>)(?= |$)", re.MULTILINE)
_OTHER_MARK = re.compile(r"(?:wrote|writes) ?:\s*\n ?([|:}\]#%]|[^\w\s>]{1,2}[|:}\]>])")
_SAYS = re.compile(r"\b(?:wrote|writes|said|says|asked)\b[^.?!]{0,60}:$|@.*:$|^Quoting .*:$")
_NAME = re.compile(r"(?:[A-ZÀ-Þ][\w.'\-]* ){1,3}[A-ZÀ-Þ][\w.'\-]*:")
_MAX_ATTRIBUTION = 160
_FULL_LINE = 60


class Line(NamedTuple):
    start: int
    end: int
    words: str  # without its marks
    depth: int  # how many marks it has
    message: int = 0
    introduces: bool = False


def read_messages(text: str, start: int) -> tuple[list[Line], dict[int, Span]]:
    """The lines from `start` on, and where the sender of each quoted message is named."""
    body = with_usual_marks("\n" * start + text[start:])
    lines = list(_lines(body, start))
    starts = [line.start for line in lines]
    opened: dict[int, tuple[int, Introduction]] = {}  # by first line, with the last
    for one in (*_attributions(lines), *quotes.introductions(quotes.unmarked(body))):
        first, last = (bisect_right(starts, at) - 1 for at in (one.start, one.end - 1))
        opened[first] = last, one

    senders: dict[int, Span] = {}
    speaking = {0: 0}  # the message at each depth
    count, until, chained = 0, -1, False
    for index, line in enumerate(lines):
        if index in opened:
            last, one = opened[index]
            overlapped, until = until, max(until, last)
            # A rule and the headers under it open one message.
            count += not chained or (count in senders and index > overlapped)
            if one.senders and one.senders[0][0] < one.senders[0][1]:
                senders[count] = one.senders[0]
            following = (lines[at] for at in range(until + 1, len(lines)) if lines[at].words)
            depth = max(line.depth, min(next(following, line).depth, line.depth + 1))
            speaking = {at: who for at, who in speaking.items() if at < depth} | {depth: count}
        if line.words:
            chained = index <= until
        if index <= until:
            lines[index] = line._replace(message=count, introduces=True)
            continue
        if line.depth not in speaking:
            speaking[line.depth] = count = count + 1
        # A blank line does not end a run of one message's lines.
        own = line.words or not index
        lines[index] = line._replace(
            message=speaking[line.depth] if own else lines[index - 1].message
        )
    return lines, senders


def with_usual_marks(body: str) -> str:
    """With `>` for marks such as `|` or `Ann>`, and as long as it was."""
    if other := _OTHER_MARK.search(body):
        body = re.sub(rf"(?m)^( ?)({re.escape(other[1])})", _as_mark, body)
    return _INITIALS.sub(_as_mark, body) if ">" in body else body


def _as_mark(found: re.Match[str]) -> str:
    return found[1] + ">".ljust(len(found[2]))


def _lines(body: str, start: int) -> Iterator[Line]:
    found = [
        Line(*line.span(), line["words"].strip(), (line["marks"] or "").count(">"))
        for line in _LINE.finditer(body, start)
    ]
    for index, line in enumerate(found):
        if 0 < index < len(found) - 1 and _has_lost_marks(found[index - 1], line, found[index + 1]):
            line = line._replace(depth=found[index - 1].depth)
        yield line


def _has_lost_marks(before: Line, line: Line, after: Line) -> bool:
    """Whether it is the end of a quoted line, which a mail program wrapped."""
    return (
        line.depth < before.depth == after.depth
        and 0 < len(line.words) < _FULL_LINE / 2
        and before.end - before.start >= _FULL_LINE
        and not before.words.endswith((".", "?", "!"))
    )


def _attributions(lines: list[Line]) -> Iterator[Introduction]:
    """Lines such as "Ann wrote:", which only the marked lines under them give away."""
    written = [line for line in lines if line.words]
    for line, following in pairwise(written):
        deeper = following.depth > line.depth and len(line.words) <= _MAX_ATTRIBUTION
        if deeper and (_SAYS.search(line.words) or _NAME.fullmatch(line.words)):
            yield Introduction(line.start, line.end, ((line.start, line.end),))
