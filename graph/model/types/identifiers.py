"""Phone numbers, accounts, mail addresses and URLs, keyed by their canonical value."""

import re

from graph.model.types.folding import fold

_EXTENSION = re.compile(r"(?<=\d)[ ,]*(?:x|ext\.?|extension) ?(\d+)$")
_PHONE_LABEL = re.compile(r"^(?:tel|telephone|phone|fax|mobile|cell)\b[.: ]*")
_DIALLED = re.compile(r"[\d ()+./-]+")
_NORTH_AMERICAN = re.compile(r"1[ .(-]+\d{3}\D+\d{3}\D?\d{4}")
_ACCOUNT_LABEL = re.compile(r"^(?:(?:iban|account|acct|number|no)\b[.: ]*|# ?)+")
_ACCOUNT_SEPARATORS = re.compile(r"[ .-]")
_BRACKETED = re.compile(r"<([^<>@\s]+@[^<>\s]+)>")
_URL = re.compile(r"(?:https?://)?(?:www\.)?([^/?#]*)(.*)", re.IGNORECASE | re.DOTALL)


def phone_key(name: str) -> str:
    """The digits, after a plus if they open with a country code other than North America's."""
    text = _PHONE_LABEL.sub("", fold(name)).replace("(0)", "")
    extension = ""
    if found := _EXTENSION.search(text):
        text, extension = text[: found.start()], "x" + found[1]
    digits = "".join(str(int(char)) for char in text if char.isdecimal())
    if not digits or not _DIALLED.fullmatch(text):
        return digits and text + extension
    if text.lstrip("( ").startswith("+") or _NORTH_AMERICAN.fullmatch(text):
        digits = "+" + digits
    elif re.fullmatch(r"00[1-9]\d{8,}|011[1-9]\d{9,}", digits):
        digits = "+" + digits[2 if digits.startswith("00") else 3 :]
    if digits.startswith("+1") and len(digits) == 12:
        digits = digits[2:]
    return digits + extension


def shorter_phones(key: str) -> tuple[str, ...]:
    """An international number as it is dialled within its country."""
    if not re.fullmatch(r"\+\d+", key):
        return ()
    import phonenumbers

    try:
        number = phonenumbers.parse(key)
    except phonenumbers.NumberParseException:
        return ()
    national = phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.NATIONAL)
    return tuple(sorted({phone_key(national), key[1:]}))


def account_key(name: str) -> str:
    """The number without its grouping. Leading zeros count."""
    text = fold(name)
    return _ACCOUNT_SEPARATORS.sub("", _ACCOUNT_LABEL.sub("", text) or text)


def has_iban_checksum(value: str) -> bool:
    """ISO 13616: with its first four characters moved to the end, it leaves 1 modulo 97."""
    plain = "".join(filter(str.isalnum, value))
    if not (15 <= len(plain) <= 34 and plain.isascii()):
        return False
    return int("".join(str(int(char, 36)) for char in plain[4:] + plain[:4])) % 97 == 1


def email_key(name: str) -> str:
    """The address alone, in lower case. Accents count: look-alike domains are a fraud's tool."""
    found = _BRACKETED.search(name)
    text = " ".join((found[1] if found else name).lower().split())
    return text.strip("<>'\"").removeprefix("mailto:")


def url_key(name: str) -> str:
    """Host and path, without scheme, "www." or closing slash. Case counts in the path."""
    found = _URL.fullmatch(name.strip())
    return found[1].lower() + found[2].rstrip("/") if found else ""
