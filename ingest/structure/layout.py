"""Reads a text's layout: wrapped lines, header labels, paragraphs and sentences."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from graph.model.documents import RawMention
from graph.model.english.words import FIELD_LABELS, SENTENCE_OPENERS
from graph.model.structure import Span, Stretch, Zone
from ingest.structure.parts import split_parts

MAX_SENTENCE = 2_000  # characters; text with no full stops is cut at a space
_CHUNK = 4_000  # The splitter is quadratic in quotation marks and brackets.
_WRAP_WIDTHS = range(55, 135)

_CHARACTERS = {
    **dict.fromkeys([*range(32), 0x7F, 0xA0, 0x200B, 0x202F, 0xFEFF, 0xFFFD], " "),
    **dict.fromkeys([*range(0x2000, 0x200B), *range(0xD800, 0xE000)], " "),
    **dict.fromkeys([*b"\n\r\f\v", 0x85, 0x2028, 0x2029], "\n"),
    **{ord("\t"): "\t", ord("’"): "'", ord("‘"): "'", ord("“"): '"', ord("”"): '"'},
}
_QUOTE_MARKS = re.compile(r"^ {0,3}(?:> ?)+|^#{1,6} ", re.MULTILINE)
_COLUMN_GAP = re.compile(r"(?<=[^\s.:!?]) {4,}+(?=\S)")
_ANNOUNCES_NUMBER = re.compile(r"\b(?i:tel|no|nr|acct|apt|ext|approx)\. +$")
_DECORATION = re.compile(r"[-=_*~#+|]{3,}|\*\*|=20\b|=09|&[lg]t;|</?[a-zA-Z]{1,6} ?/?>")
# The routing after a name in old mail systems: "Ann Lee/HOU/Corp@Corp".
_ROUTING = re.compile(
    r"(?<=[a-z])(?:(?:/[\w &-]{1,25}){1,4}@ ?\w{1,25}+"
    r"|/[A-Z]{2,}(?:/\w{1,25}+){1,3}|@[A-Z]\w{1,25}+)(?![.-]\w)"
)
_LABEL = re.compile(r"[ \t]*([A-Za-z][\w-]{0,30}(?: [\w-]{1,20}){0,2}):(?=\s|$)")
_MACHINE_LABEL = re.compile(r"(?:x-|content-|mime-|message-id|received$|return-path)", re.I)
_ITEM = re.compile(r"\s*(?:[-*•·▪]|\(?\d{1,2}[.)]|\(?[a-z]\))\s")
_OPEN_END = re.compile(r"\b(?:the|an?|of|and|in|to|for|with|by|at|from|Mrs?\.|Ms\.|Dr\.)$")
_FULL_STOP = re.compile(r"[.!?。][\"')\]]*$")
_BLOCK = re.compile(r"^[ \t]*\S.*(?:\n[ \t]*\S.*)*", re.MULTILINE)
_LINE = re.compile(r"\S.*")


class Layout(NamedTuple):
    """`text` is as long as the original, so offsets hold for both.

    In it, marks and what is not prose are blank, and the only line breaks left are meant ones.
    """

    text: str
    sentences: tuple[int, ...]
    paragraphs: tuple[int, ...]
    zones: tuple[Stretch, ...]
    resumed: tuple[Span, ...] = ()


def read(original: str, zones: tuple[Stretch, ...] = (), pages: Sequence[int] = ()) -> Layout:
    text = original.replace("\r\n", " \n").translate(_CHARACTERS)
    text = _COLUMN_GAP.sub(_barrier, _QUOTE_MARKS.sub(_blank, text))
    parts = split_parts(original, zones, pages)
    text = _without_marks(text, zones)
    pieces: list[str] = []
    paragraphs: list[int] = []
    sentences: list[int] = []
    for start, end, _ in parts:
        starts: list[int] = []
        piece = _BLOCK.sub(partial(_unwrap, paragraphs=starts), text[start:end])
        inner = [at for line in _LINE.finditer(piece) for at in _sentences(line)]
        # A note starts at its mark, which is blank by now.
        opening = [start + _indent(original[start:end])] if original[start:end].strip() else []
        paragraphs += (*opening, *(start + at for at in starts[1:]))
        sentences += (start + at for at in inner[1:])
        pieces.append(piece[:-1] + "\n" if end < len(text) and piece[-1].isspace() else piece)
    text = "".join(pieces)
    sentences = sorted({*sentences, *paragraphs})
    resumed = tuple(_resumed(text, parts, sentences))
    text = _DECORATION.sub(_barrier, _without_labels(text))
    if "@" in text:
        text = _ROUTING.sub(_barrier, text)
    return Layout(text, tuple(sentences[1:]), tuple(paragraphs[1:]), zones, resumed)


def flatten(original: str, zones: Iterable[Stretch]) -> str:
    """Like a layout's text, but with no line breaks: for a text that is divided already."""
    text = _QUOTE_MARKS.sub(_blank, original.translate(_CHARACTERS))
    return _without_marks(text, zones).replace("\n", " ")


def _without_marks(text: str, zones: Iterable[Stretch]) -> str:
    pieces: list[str] = []
    at = 0
    for start, end, zone in zones:
        if zone == Zone.MARK:
            pieces += (text[at:start], " " * (end - start))
            at = end
    return "".join([*pieces, text[at:]])


def _resumed(text: str, parts: Sequence[Stretch], sentences: Sequence[int]) -> Iterator[Span]:
    """The sentences that go on after a page's end or its notes, each with where it began."""
    began: int | None = None
    for start, end, zone in parts:
        if zone in (Zone.RUNNING, Zone.NOTE) or not (piece := text[start:end].strip()):
            continue
        first = bisect_left(sentences, start)
        last = sentences[bisect_left(sentences, end) - 1]
        opening = piece[:200].partition("\n")[0]
        is_new = _ITEM.match(opening) or _is_header(opening) or "\t" in opening[:40]
        if began is not None and zone == Zone.BODY and not is_new:
            yield sentences[first], began
            last = began if last == sentences[first] else last
        is_open = zone == Zone.BODY and _is_open(piece[-200:].rpartition("\n")[2])
        began = last if is_open else None


def _is_open(line: str) -> bool:
    """Whether it is prose that stops short of its sentence's end."""
    if _OPEN_END.search(line[-8:]):
        return True
    if _FULL_STOP.search(line[-6:]) or line.endswith(":") or "\t" in line[-40:]:
        return False
    return len(line) > 45 and sum(map(str.islower, line.split())) > 3


def outside(
    sentences: tuple[int, ...], mentions: Iterable[RawMention], paragraphs: tuple[int, ...]
) -> tuple[int, ...]:
    """The sentence starts that do not cut a mention, as in "12 Elm St. Apt. 3"."""
    cuts: set[int] = set()
    for mention in mentions:
        if mention.start is not None and mention.end is not None:
            first = bisect_right(sentences, mention.start)
            cuts.update(sentences[first : bisect_right(sentences, mention.end - 1)])
    cuts.difference_update(paragraphs)
    return tuple(start for start in sentences if start not in cuts)


def _blank(found: re.Match[str]) -> str:
    return " " * len(found[0])


def _barrier(found: re.Match[str]) -> str:
    """A blank that no name reaches across."""
    return "\t".ljust(len(found[0]))


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())


def _unwrap(block: re.Match[str], paragraphs: list[int]) -> str:
    """The block with its wrapped lines joined. Notes where its paragraphs start."""
    lines = block[0].split("\n")
    paragraphs.append(block.start() + _indent(lines[0]))
    width = max((n for line in lines if (n := len(line.rstrip())) < _WRAP_WIDTHS.stop), default=0)
    is_wrapped = width in _WRAP_WIDTHS or any(line.lstrip()[0].islower() for line in lines[1:])
    pieces, offset = [lines[0]], block.start()
    for line, following in pairwise(lines):
        offset += len(line) + 1
        joined = _goes_on(line.rstrip(), following, width if is_wrapped else 0)
        if not joined and _FULL_STOP.search(line.rstrip()[-6:]):
            paragraphs.append(offset + _indent(following))
        pieces += [" " if joined else "\n", following]
    return "".join(pieces)


def _goes_on(line: str, following: str, width: int) -> bool:
    """Whether the line ends only because the margin was reached."""
    if _ITEM.match(following) or _is_header(following) or "\t" in line.strip():
        return False
    first_word = following.split(maxsplit=1)[0]
    if _is_header(line):
        return first_word.isalpha() and first_word.islower()
    if _FULL_STOP.search(line[-6:]) and _indent(following) > _indent(line):
        return False
    if (first_word[0].islower() and "@" not in first_word) or _OPEN_END.search(line[-8:]):
        return True
    if line.strip().count(" ") < 3:
        return False
    words = line.split()
    is_mid_name = words[-1].isalpha() and words[-1].istitle() and first_word.istitle()
    if width in _WRAP_WIDTHS and is_mid_name and len(line) <= width:
        is_prose = any(word.islower() and len(word) > 3 for word in words)
        if is_prose and first_word not in SENTENCE_OPENERS:
            return True
    return width >= 30 and len(line) <= width and len(line) + len(first_word) >= 0.85 * width


def _is_header(line: str) -> bool:
    label = _LABEL.match(line)
    return label is not None and (
        label[1].lower() in FIELD_LABELS
        or label[1].isupper()
        or bool(_MACHINE_LABEL.match(label[1]))
    )


def _without_labels(text: str) -> str:
    """Blanks header labels, and the whole of header lines that only say where the text is from."""
    lines = text.split("\n")
    at_top = True
    for index, line in enumerate(lines):
        label = _LABEL.match(line)
        if not label:
            at_top = at_top and not line.strip()
            continue
        name = label[1].lower()
        if (_MACHINE_LABEL.match(name) or (at_top and name == "source")) and len(line) < 200:
            lines[index] = " " * len(line)
        elif name in FIELD_LABELS:
            lines[index] = " " * label.end() + line[label.end() :]
    return "\n".join(lines)


def _sentences(line: re.Match[str]) -> Iterator[int]:
    """Where the sentences of an unwrapped line start."""
    from sentencex import get_sentence_boundaries

    text, start = line[0], 0
    while start < len(text):
        chunk = text[start : start + _CHUNK]
        found = get_sentence_boundaries("en", chunk) if len(chunk) > 12 else []
        ends = (s["end_index"] for s in found if not _is_lead_in(s["text"], chunk, s["end_index"]))
        cuts = sorted({0, *ends, len(chunk)})
        if start + _CHUNK < len(text) and len(cuts) > 2:
            cuts.pop()  # The last sentence may go on in the next chunk.
        for begin, end in pairwise(cuts):
            for cut in _short_enough(chunk, begin, end):
                yield line.start() + start + cut
        start += cuts[-1]


def _is_lead_in(sentence: str, text: str, end: int) -> bool:
    """Whether it is a paragraph's number, or ends like the "tel." of "tel. 555 0100"."""
    if sentence.strip(". ").isdigit():
        return True
    return text[end : end + 1].isdigit() and bool(_ANNOUNCES_NUMBER.search(sentence[-12:]))


def _short_enough(text: str, start: int, end: int) -> Iterator[int]:
    while start < end:
        stop = end
        if end - start > MAX_SENTENCE:
            limit = start + MAX_SENTENCE
            stop = text.rfind(". ", start, limit) + 1
            stop = stop or text.rfind(" ", start + 1, limit) + 1 or limit
        if text[start:stop].strip():
            yield start + _indent(text[start:stop])
        start = stop
