"""Turns bytes of any common encoding into text that is the same however it was saved."""

import codecs
import contextlib
import re
import unicodedata
from collections.abc import Callable, Iterator
from itertools import chain
from typing import IO

FALLBACK = "clew-windows-1252"
"""An error handler that reads stray bytes as Windows-1252, as in files pasted together."""

_BLOCK_BYTES = 2**18
_SAMPLE_BYTES = 50_000
_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_LEGACY = (
    *("cp1252", "mac_roman", "cp850", "cp1250", "iso8859_2", "cp1251", "koi8_r", "cp866"),
    *("iso8859_5", "cp1253", "iso8859_7", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "euc_jis_2004", "gb18030", "big5hkscs", "cp949"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_UNSEEN = re.compile(
    r"\x1b\[[0-9;]*[A-Za-z]|[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\xad\u200b\ufeff\ud800-\udfff]"
)
_BREAK = re.compile(r"\r\n?|[\x0b\x0c\x85\u2028\u2029]")
_HARD_SPACE = re.compile(r"[\xa0\u2007\u2009\u202f]")
# What a wrong code page makes of words: capitals, symbols or other scripts inside them.
_INSIDE_WORD = re.compile(r"(?<=[A-Za-z])[^\x00-\x7f]+|[^\x00-\x7f]+(?=[a-z])")
_FINE_BESIDE_WORDS = set("’‘“”„«»–—…\xa0\xad´®™©°·¿¡€µ²")


def _stray_bytes(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return bytes(error.object[error.start : error.end]).decode("cp1252", "replace"), error.end


codecs.register_error(FALLBACK, _stray_bytes)


def is_plain(text: str) -> bool:
    """Whether cleaning could do no more than strip the text: a quick test for table cells."""
    return text.isprintable() and unicodedata.is_normalized("NFC", text)


def clean_characters(text: str) -> str:
    """Text with one kind of line end, space and accent, and without invisible characters."""
    if is_plain(text):
        return text
    text = _HARD_SPACE.sub(" ", _BREAK.sub("\n", _UNSEEN.sub("", text)))
    return unicodedata.normalize("NFC", text)


def clean_text(text: str) -> str:
    """`clean_characters`, also without the spaces that end lines or surround the text."""
    if is_plain(text):
        return text.strip()
    return "\n".join(line.rstrip() for line in clean_characters(text).split("\n")).strip()


def preview(head: bytes) -> str:
    """The start of a file as rough text, or "" if it is not text."""
    text = head.decode(_unicode_form(head) or "utf-8", "replace").rstrip("\x00")
    if len(_CONTROL.findall(text)) > 2 + len(text) // 50:
        return ""
    return _BREAK.sub("\n", text).lstrip("\ufeff")


def detect(stream: IO[bytes], *, warn: Callable[[str], None]) -> str:
    """The encoding of a stream, judged from all of it."""
    block = stream.read(_BLOCK_BYTES)
    if form := _unicode_form(block):
        return form
    if block.isascii() and b"\x1b$B" in block:
        return "iso2022_jp"
    decoder = codecs.getincrementaldecoder("utf-8")("replace")
    valid = invalid = 0
    sample = bytearray()
    while block:
        text = decoder.decode(block)
        if not block.isascii():
            wrong = text.count("\ufffd") - block.count("\ufffd".encode())
            invalid += wrong
            valid += len(text) - len(text.encode("ascii", "ignore")) - wrong
            if wrong and len(sample) < _SAMPLE_BYTES:
                sample += b"\n".join(line for line in block.splitlines() if not line.isascii())
        block = stream.read(_BLOCK_BYTES)
    if valid >= invalid:
        return "utf-8"
    encoding = _legacy_encoding(bytes(sample))
    if encoding != "cp1252":
        warn(
            f"it is not UTF-8 and was read as {encoding}. If letters look wrong, save it as UTF-8 "
            "or give its encoding in a map file"
        )
    return encoding


def declared(markup: bytes) -> str | None:
    """The code page that XML or HTML names, unless it has since been saved as Unicode."""
    match = re.search(rb"""<[^>]*(?:encoding|charset) ?= ?["']?([\w\-]+)""", markup[:2000], re.I)
    if not match or _unicode_form(markup[:2000]):
        return None
    try:
        markup.decode("utf-8")
    except UnicodeDecodeError:
        with contextlib.suppress(LookupError):
            name = codecs.lookup(match[1].decode()).name
            if not name.startswith("utf"):
                return "cp1252" if name in ("iso8859-1", "ascii") else name  # as browsers do
    return None


def lines(stream: IO[bytes], encoding: str) -> Iterator[str]:
    """The lines of a stream, whichever line ends it has, each ending in a line feed."""
    return chain.from_iterable(_blocks_of_lines(stream, encoding))


def _blocks_of_lines(stream: IO[bytes], encoding: str) -> Iterator[list[str]]:
    position = 0
    decoder = codecs.getincrementaldecoder(encoding)(FALLBACK)
    pending: list[str] = []
    held = ""
    while True:
        stream.seek(position)  # another pass over the stream may have moved it
        block = stream.read(_BLOCK_BYTES)
        text = held + decoder.decode(block, not block)
        text = text if position else text.lstrip("\ufeff")
        position += len(block)
        held = "\r" if block and text.endswith("\r") else ""  # its "\n" may be in the next block
        *whole, rest = text.removesuffix(held).replace("\r\n", "\n").replace("\r", "\n").split("\n")
        if whole:
            whole[0] = "".join([*pending, whole[0]])
            pending = []
            yield [line + "\n" for line in whole]
        pending.append(rest)
        if not block:
            break
    if last := "".join(pending):
        yield [last + "\n"]


def _unicode_form(head: bytes) -> str | None:
    for mark, name in _BOMS:
        if head.startswith(mark):
            return name
    even, odd = head[0:2000:2], head[1:2000:2]
    for high, low, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        # Alphabets keep the high byte of a UTF-16 unit small, and spaces make it zero.
        small = sum(byte < 7 for byte in high) > 0.8 * len(high)
        if small and high.count(0) > 0.1 * len(high) > low.count(0):
            return name
    return None


def _legacy_encoding(sample: bytes) -> str:
    """The detector's best guess among those that put the fewest odd characters into words.

    On short texts its scores are close and often wrong, so Windows-1252 gets a head start.
    """
    sample = sample[:_SAMPLE_BYTES]
    western = sample.decode("cp1252", "replace")
    letters = re.findall(r"[^\x00-\x7f‘’“”–—…•\xa0]", western)
    if len(letters) < 4 and not re.search(r"[^\x00-\x7f]{3}", western):
        for name in ("cp1252", "mac_roman"):  # too little for the detector to go on
            if not _oddness(sample.decode(name, "replace")):
                return name
    import chardet

    guesses = chardet.detect_all(sample, ignore_threshold=True, include_encodings=_LEGACY)
    scores = {"cp1252": 0.0}
    for guess in guesses:
        if guess["encoding"]:
            scores[codecs.lookup(guess["encoding"]).name] = guess["confidence"]
    scores["cp1252"] *= 1.15
    return min(scores, key=lambda name: (_oddness(sample.decode(name, "replace")), -scores[name]))


def _oddness(text: str) -> int:
    odd = text.count("\ufffd") + len(re.findall(r"\w[¿¡]", text))
    if "„" not in text and "‚" not in text:  # German closes quotations with these
        odd += len(re.findall(r"[a-z][‘“](?![st]\b)", text))
    for match in _INSIDE_WORD.finditer(text):
        start, end = match.span()
        before, after = text[start - 1 : start], text[end : end + 1]
        if not match[0].isalpha():
            odd += any(not c.isalpha() and c not in _FINE_BESIDE_WORDS for c in match[0])
        elif max(match[0]) > "\u024f":
            odd += len(match[0]) <= 2
        elif match[0][0].isupper():
            odd += before.islower() or (before.isupper() and after.islower())
    # A long text may have a few real oddities, which should not outvote the detector.
    foreign = len(text) - len(text.encode("ascii", "ignore"))
    return 0 if odd * 20 < foreign else odd
