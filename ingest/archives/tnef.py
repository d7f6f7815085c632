"""The files in a winmail.dat, which is how Outlook wraps attachments (MS-OXTNEF)."""

import re
import struct
from collections.abc import Iterator

from graph.model.errors import UnreadableError
from ingest.members import Member, in_memory
from ingest.source import Source

_SIGNATURE = b"\x78\x9f\x3e\x22"
_NEXT_FILE, _SHORT_NAME, _DATA, _FILE_PROPERTIES = 0x9002, 0x8010, 0x800F, 0x9005
_BODY, _PROPERTIES = 0x800C, 0x9003
_LONG_NAME, _OBJECT, _HTML, _RTF = 0x3707, 0x3701, 0x1013, 0x1009
_TEXT, _UNICODE, _BINARY, _EMBEDDED = 0x1E, 0x1F, 0x102, 0x0D


def is_tnef(source: Source) -> bool:
    return source.head.startswith(_SIGNATURE)


def list_tnef(source: Source) -> list[Member]:
    files: list[dict[int, bytes]] = []
    message: dict[int, bytes] = {}
    for name, value in _attributes(source.whole()):
        if name == _NEXT_FILE:
            source.spend(members=1)
            files.append({})
        (files[-1] if files else message)[name] = value
    return [*_body(message), *map(_file, files)]


def _attributes(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 6
    while at + 11 <= len(data):
        name, size = struct.unpack_from("<xH2xI", data, at)
        if at + 9 + size > len(data):
            raise UnreadableError("it is a winmail.dat that is cut short")
        yield name, data[at + 9 : at + 9 + size]
        at += size + 11  # with its checksum


def _body(message: dict[int, bytes]) -> Iterator[Member]:
    properties = message.get(_PROPERTIES, b"")
    if html := _property(properties, _HTML, _BINARY):
        yield in_memory("message.html", html)
    elif rtf := _property(properties, _RTF, _BINARY):
        from compressed_rtf import decompress

        yield in_memory("message.rtf", decompress(rtf))
    elif text := message.get(_BODY, b"").strip(b"\0 \r\n"):
        yield in_memory("message.txt", text)


def _file(attributes: dict[int, bytes]) -> Member:
    properties = attributes.get(_FILE_PROPERTIES, b"")
    narrow = _property(properties, _LONG_NAME, _TEXT) or attributes.get(_SHORT_NAME, b"")
    name = _property(properties, _LONG_NAME, _UNICODE).decode("utf-16-le", "replace")
    embedded = _property(properties, _OBJECT, _EMBEDDED)[16:]  # after its interface id
    data = embedded or attributes.get(_DATA) or _property(properties, _OBJECT, _BINARY)
    return in_memory((name or narrow.decode("cp1252", "replace")).rstrip("\0"), data)


def _property(properties: bytes, name: int, type: int) -> bytes:
    """A value of variable length, found by its tag and its count of one on a 4-byte boundary."""
    for tag in re.finditer(re.escape(struct.pack("<HHI", type, name, 1)), properties):
        if tag.start() % 4 == 0:
            start = tag.end() + 4
            size = int.from_bytes(properties[tag.end() : start], "little")
            return properties[start : start + size]
    return b""
