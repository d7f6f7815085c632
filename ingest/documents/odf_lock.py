"""Opens a locked OpenDocument file in memory, as part 2 of the OpenDocument standard describes."""

import base64
import hashlib
import io
import zipfile
import zlib
from dataclasses import replace

from graph.model.errors import UnreadableError
from ingest.documents.containers import (
    FREE_BYTES,
    MAX_RATIO,
    MAX_UNPACKED_BYTES,
    Element,
    Package,
    attribute,
)
from ingest.documents.locks import UNKNOWN_LOCK, locked
from ingest.source import Source

_MANIFEST = "META-INF/manifest.xml"
_NEEDED = ("content.xml", "styles.xml", "meta.xml")
_MAX_ITERATIONS = 10_000_000


def opened(source: Source) -> Source:
    """The source itself if it has no lock, else one that holds its text unlocked."""
    package = Package(source)
    if _MANIFEST not in package or b"encryption-data" not in package.read(_MANIFEST):
        return source
    if not source.services.password:
        raise locked(source)
    locks = {
        attribute(lock.getparent(), "full-path"): lock
        for lock in package.xml(_MANIFEST).iter("{*}encryption-data")
    }
    if "content.xml" not in locks:
        raise UnreadableError(UNKNOWN_LOCK)
    plain = io.BytesIO()
    with zipfile.ZipFile(plain, "w") as archive:
        for name in ("mimetype", *_NEEDED):
            if name in package:
                data = package.read(name)
                archive.writestr(name, _plain(data, locks[name], source) if name in locks else data)
        archive.writestr(_MANIFEST, "<manifest/>")
    return replace(source, stream=plain)


def _plain(data: bytes, lock: Element, source: Source) -> bytes:
    from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

    values = {key.rpartition("}")[2]: value for one in lock.iter() for key, value in one.items()}
    iterations = int(values.get("iteration-count", 0))
    if not values["algorithm-name"].endswith("aes256-cbc") or not 0 < iterations <= _MAX_ITERATIONS:
        raise UnreadableError(UNKNOWN_LOCK)
    digest = "sha256" if values.get("start-key-generation-name", "").endswith("256") else "sha1"
    start = hashlib.new(digest, (source.services.password or "").encode()).digest()
    key = hashlib.pbkdf2_hmac("sha1", start, base64.b64decode(values["salt"]), iterations, 32)
    mode = modes.CBC(base64.b64decode(values["initialisation-vector"]))
    packed = Cipher(algorithms.AES(key), mode).decryptor().update(data)
    packed = packed[: -packed[-1] or None]
    digest = "sha256" if "sha256" in values["checksum-type"].lower() else "sha1"
    if hashlib.new(digest, packed[:1024]).digest() != base64.b64decode(values["checksum"]):
        raise locked(source)
    unpacker = zlib.decompressobj(-zlib.MAX_WBITS)
    text = unpacker.decompress(
        packed, min(MAX_UNPACKED_BYTES, max(FREE_BYTES, len(data) * MAX_RATIO))
    )
    if not unpacker.eof:
        raise UnreadableError("it is damaged, or unpacks to more than the limit. Split it")
    return text
