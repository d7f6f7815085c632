"""Finds the signature and the disclaimers in what a sender wrote."""

import re

from ingest.mail.quotes import Span

_DELIMITER = re.compile(r"^(?:--|(?:Sent from my|Get Outlook for) .{1,50})$", re.MULTILINE)
_SIGN_OFF = re.compile(
    r"(?:(?:best|kind|warm|warmest|many|with|yours|very truly) )*"
    r"(?:regards|wishes|thanks|thank you|cheers|sincerely|faithfully|yours|best|cordialement"
    r"|saludos|mit freundlichen grü(?:ß|ss)en|(?:viele|beste) grü(?:ß|ss)e)[,.!]?",
    re.IGNORECASE,
)
_CONTACT = re.compile(r"\d{3}\)?[ .\-/]\d{3,4}[ .\-]?\d{3,4}|\+\d[\d ()]{8}|\w@\w|www\.")
_NAME_LINE = re.compile(r"[A-ZÀ-Þ][^\W\d_]+(?: [A-ZÀ-Þ][\w.'\-]*){1,3}")
_LEGAL = (
    re.compile(
        r"\b(?:this|the information|diese) .{0,60}?(?:e-?mail|message|communication|transm)"
    ),
    re.compile(r"confidential|privileged|vertraulich"),
    re.compile(r"intended (?:recipient|only|solely|for)|addressee|in error|irrtümlich"),
)
_MAX_LINES = 10
_MAX_WIDTH = 72


def boilerplate_spans(body: str, start: int, end: int) -> list[Span]:
    """Within a stretch of the body that quotes nothing."""
    spans = []
    last_words = start
    for paragraph in re.compile(r".+(?:\n.+)*").finditer(body, start, end):
        legal = _disclaimer_start(paragraph[0])
        if legal is not None:
            spans.append((paragraph.start() + legal, paragraph.end()))
        if legal != 0:
            last_words = paragraph.end() if legal is None else paragraph.start() + legal
    signature = _signature_start(body, start, last_words)
    return spans if signature is None else [*spans, (signature, last_words)]


def _disclaimer_start(paragraph: str) -> int | None:
    flat = paragraph.replace("\n", " ").lower()
    if len(flat) > 3000 or not all(pattern.search(flat) for pattern in _LEGAL[1:]):
        return None
    if not (opening := _LEGAL[0].search(flat)):
        return None
    start = paragraph.rfind("\n", 0, opening.start()) + 1
    return start if any(map(str.isalpha, paragraph[:start])) else 0


def _signature_start(body: str, start: int, end: int) -> int | None:
    lines = list(re.compile(r"\S.*").finditer(body, max(start, end - 2000), end))
    for line in lines[-2 * _MAX_LINES :]:
        if _DELIMITER.fullmatch(line[0]):
            return line.start()
    found = None
    contact = False
    for at in range(len(lines) - 1, max(len(lines) - _MAX_LINES - 1, 0), -1):
        text = lines[at][0]
        if _SIGN_OFF.fullmatch(text):
            return lines[at].start() if at < len(lines) - 1 else None
        if len(text) > _MAX_WIDTH or _is_sentence(text):
            break
        if contact and _NAME_LINE.fullmatch(text):
            found = lines[at].start()
        contact = contact or bool(_CONTACT.search(text))
    return found


def _is_sentence(line: str) -> bool:
    lower = sum(word.isalpha() and word.islower() for word in line.rstrip(".?!:").split())
    return (
        lower > 2
        or (lower > 0 and line.endswith((".", "?", "!", ":")))
        or line[:3] in ("PS:", "P.S")
    )
