"""Reads numbers with any common decimal and thousands marks."""

import math
import re
import unicodedata

Number = int | float

_PLAIN = re.compile(r"-?(?:0|[1-9]\d{0,14})(?:\.\d{1,2})?", re.ASCII)
_EITHER = re.compile(r"-?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_FORMS = {
    mark: re.compile(
        rf"-?(?:\d+|[1-9]\d{{0,2}}(?:[{other}'’]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}}|(?=\{mark}\d))"
        rf"(?:\{mark}\d+)?(?:[eE][+-]\d{{1,3}})?",
        re.ASCII,
    )
    for mark, other in ((".", ","), (",", "."))
}
_SPACED = re.compile(r"-?[1-9]\d{0,2}(?: \d{3})+(?:[.,]\d+)?", re.ASCII)
_CODE = re.compile(r"0\d+|\d{16,}|\+\d{7,}|[1-9]\d{0,2}(?: \d{3}){2,}", re.ASCII)
_UNIT = r"(?:[A-Z]{3}|[A-Z]{0,2}[$€£¥₹₽₩₺]|Fr\.|kr|zł)"
_AMOUNT = re.compile(
    rf"(?P<sign>[-+(]?) ?{_UNIT}? ?(?P<digits>[-+]?[\d.,][\d.,'’ ]*?(?:[eE][+-]?\d+)?)"
    rf" ?(?:{_UNIT}|%|kg|km|g|t|m|l|h|s|min|pcs|units?|euros?|dollars?)? ?(?P<after>[-)]?)"
)


is_plain_number = _PLAIN.fullmatch


def is_code(text: str) -> bool:
    """Whether digits would lose something as a number, as 01067 or an account number would."""
    return _CODE.fullmatch(text) is not None


def decimal_mark(text: str) -> str | None:
    """The mark that a number shows: "." or ",", "" if none, "?" for 1.234; None if no number."""
    if _PLAIN.fullmatch(text):
        return "." if "." in text else ""
    if _EITHER.fullmatch(text):
        return "?"
    if _SPACED.fullmatch(text):
        return "," if "," in text else "." if "." in text else ""
    marks = [mark for mark, form in _FORMS.items() if form.fullmatch(text)]
    return None if not marks else marks[0] if len(marks) == 1 else ""


def parse_number(text: str, decimal: str | None = ".") -> Number | None:
    """The value that Neo4j can store, or None. `decimal` settles only the likes of 1.234."""
    if _PLAIN.fullmatch(text):
        value = float(text)
        return int(value) if value.is_integer() else value
    mark = decimal_mark(text)
    if mark == "?":
        mark = decimal
    if mark is None:
        return None
    value = float(re.sub(r"[. '’]" if mark == "," else r"[, '’]", "", text).replace(",", "."))
    if not math.isfinite(value):
        return None
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def bare_amount(text: str) -> str:
    """An amount without its currency or unit, and with (12) or 12- written as -12."""
    if _PLAIN.fullmatch(text):
        return text
    match = _AMOUNT.fullmatch(unicodedata.normalize("NFKC", text[:80]).replace("−", "-"))
    if not match:
        return text
    negative = match["sign"] in ("-", "(") or match["after"] == "-"
    digits = re.sub(r"(?<=[eE])(?=\d)", "+", match["digits"].removeprefix("+"))
    if digits.endswith((",", ".")) and match["after"] == "-":
        return digits[:-1]  # "12,-" is twelve with no cents
    return "-" * negative + digits
