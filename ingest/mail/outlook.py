"""Rewrites an Outlook message (MS-OXMSG) as MIME, so that one reader serves both."""

import io
import re
import struct
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from email.message import EmailMessage
from email.utils import format_datetime

import olefile

from graph.model import charsets
from ingest.mail.mime import Mail

_SUBJECT, _HEADERS, _SENT, _DELIVERED = 0x0037, 0x007D, 0x0039, 0x0E06
_BODY, _RTF, _HTML = 0x1000, 0x1009, 0x1013
_MESSAGE_ID, _REFERENCES, _IN_REPLY_TO = 0x1035, 0x1039, 0x1042
_SENDER_NAMES, _SENDER_ADDRESSES = (0x0042, 0x0C1A), (0x5D02, 0x0065, 0x5D01, 0x0C1F)
_NAME, _RECIPIENT_TYPE, _ADDRESSES = 0x3001, 0x0C15, (0x39FE, 0x3003)
_RECIPIENTS = {"To": (1, 0x0E04), "Cc": (2, 0x0E03), "Bcc": (3, 0x0E02)}  # type, list of names
_DATA, _FILE_NAMES, _MEDIA_TYPE, _CONTENT_ID = 0x3701, (0x3707, 0x3704, _NAME), 0x370E, 0x3712
_CODE_PAGE, _INTERNET_CODE_PAGE = 0x3FFD, 0x3FDE
_CHARSETS = {65001: "utf-8", 20127: "ascii", 20866: "koi8-r", 50220: "iso-2022-jp", 51932: "euc-jp"}
_CHARSETS |= {28590 + part: f"iso-8859-{part}" for part in range(1, 16)}
_EMBEDDED = "__substg1.0_3701000D"


class _Storage:
    """The properties of a message, a recipient or an attachment."""

    def __init__(self, file: olefile.OleFileIO, path: str, skip: int, charset: str | None) -> None:
        self.file, self.path = file, path
        table = self._stream("__properties_version1.0")[skip:]
        rows = struct.iter_unpack("<2xH4xQ", table[: len(table) // 16 * 16])
        self.numbers: dict[int, int] = dict(rows)
        self.charset = self.code_page(_CODE_PAGE) or self.code_page(_INTERNET_CODE_PAGE) or charset

    def code_page(self, name: int) -> str | None:
        number = self.numbers.get(name, 0) & 0xFFFF
        return _CHARSETS.get(number, f"cp{number}") if number else None

    def binary(self, name: int) -> bytes:
        return self._stream(f"__substg1.0_{name:04X}0102")

    def text(self, *names: int) -> str:
        """The first of these properties that has a value."""
        for name in names:
            wide = self._stream(f"__substg1.0_{name:04X}001F").decode("utf-16-le", "replace")
            narrow = self._stream(f"__substg1.0_{name:04X}001E").rstrip(b"\0")
            text = wide or charsets.decode(narrow, self.charset)
            if text := text.strip("\0"):
                return text
        return ""

    def children(self, prefix: str) -> Iterator["_Storage"]:
        entry = self.file.root
        for step in filter(None, self.path.split("/")):
            entry = entry.kids_dict[step.lower()]
        for name in sorted(kid.name for kid in entry.kids if kid.name.startswith(prefix)):
            yield _Storage(self.file, f"{self.path}{name}/", 8, self.charset)

    def _stream(self, name: str) -> bytes:
        path = self.path + name
        return self.file.openstream(path).read() if self.file.exists(path) else b""


def outlook_mail(data: bytes) -> Mail:
    with olefile.OleFileIO(io.BytesIO(data)) as file:
        return Mail(_mime(_Storage(file, "", 32, None)))


def _mime(message: _Storage) -> bytes:
    content = EmailMessage()
    text, subtype = _body(message)
    content.set_content(text, subtype, cte="base64")
    for attachment in message.children("__attach_version1.0_"):
        name = " ".join(attachment.text(*_FILE_NAMES).split())
        data = attachment.binary(_DATA)
        inner = f"{attachment.path}{_EMBEDDED}/"
        if message.file.exists(f"{inner}__properties_version1.0"):
            data = _mime(_Storage(message.file, inner, 24, message.charset))
            name = f"{name.replace('/', ' ') or 'attachment'}.eml"
        elif not data:  # a link or an OLE object: it is reported as a file that cannot be read
            data = b"\0"
        shown = attachment.text(_CONTENT_ID) and attachment.text(_MEDIA_TYPE).startswith("image/")
        content.add_attachment(
            data,
            maintype="image" if shown else "application",
            subtype="octet-stream",
            filename=name or None,
            disposition="inline" if shown else "attachment",
            cid="<shown>" if shown else None,
        )
    return _headers(message).encode("utf-8", "replace") + content.as_bytes()


def _headers(message: _Storage) -> str:
    """Those that it travelled with, completed from its properties."""
    lines = re.findall(r"(?m)^[!-9;-~]+:.*(?:\n[ \t].*)*", message.text(_HEADERS).replace("\r", ""))
    lines = [line for line in lines if not line.lower().startswith(("content-", "mime-"))]
    present = {line.partition(":")[0].lower() for line in lines if line.partition(":")[2].strip()}
    values = {
        "From": _party(message, _SENDER_NAMES, _SENDER_ADDRESSES),
        "Subject": message.text(_SUBJECT),
        "Message-ID": message.text(_MESSAGE_ID),
        "In-Reply-To": message.text(_IN_REPLY_TO),
        "References": message.text(_REFERENCES),
    }
    ticks = message.numbers.get(_SENT) or message.numbers.get(_DELIVERED) or 0
    if 0 < ticks < 2**58:
        moment = datetime(1601, 1, 1, tzinfo=UTC) + timedelta(seconds=ticks // 10**7)
        values["Date"] = format_datetime(moment)
    recipients = list(message.children("__recip_version1.0_"))
    for header, (type, names) in _RECIPIENTS.items():
        listed = (one for one in recipients if one.numbers.get(_RECIPIENT_TYPE, 1) & 0xF == type)
        parties = "; ".join(_party(one, (_NAME,), _ADDRESSES) for one in listed)
        values[header] = parties or message.text(names)
    added = [
        f"{name}: {' '.join(value.split())}"
        for name, value in values.items()
        if value and name.lower() not in present
    ]
    return "".join(f"{line}\n" for line in [*added, *lines])


def _party(storage: _Storage, names: tuple[int, ...], addresses: tuple[int, ...]) -> str:
    """Exchange's own addresses, such as /O=ACME/CN=ALEE, are not mail addresses."""
    name = storage.text(*names).replace('"', "")
    address = next((one for one in map(storage.text, addresses) if "@" in one), "")
    return f'"{name}" <{address}>' if name or address else ""


def _body(message: _Storage) -> tuple[str, str]:
    if (text := message.text(_BODY)).strip():
        return text, "plain"
    charset = message.code_page(_INTERNET_CODE_PAGE)
    if html := message.text(_HTML) or charsets.decode(message.binary(_HTML), charset):
        return html, "html"
    if packed := message.binary(_RTF):
        from compressed_rtf import decompress
        from striprtf.striprtf import rtf_to_text

        return rtf_to_text(
            decompress(packed).decode("cp1252", "replace"), errors="replace"
        ), "plain"
    return "", "plain"
