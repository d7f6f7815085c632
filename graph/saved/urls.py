"""Makes what a page shows fit its address: encrypted with the case's key, or kept under a short id.

Browsers sync their history, so an address must tell nothing to whoever lacks the case. Encrypting
it, where storing would also do, keeps a record of everyone's searches out of the case's backups.
"""

import secrets
import zlib
from base64 import urlsafe_b64decode, urlsafe_b64encode

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESSIV

from graph.db.store import Store
from graph.model.documents import make_id
from graph.model.rights import open_to_viewers

_KEY = "key"  # the id of the node that holds it


def encrypt_address(store: Store, text: str) -> str:
    """One text always gives one address, so that a rerun adds nothing to the browser's history."""
    key = read_address(store, _KEY) or _keep(store, _KEY, secrets.token_hex(32))
    sealed = AESSIV(bytes.fromhex(key)).encrypt(zlib.compress(text.encode()), None)
    return urlsafe_b64encode(sealed).decode().rstrip("=")


def decrypt_address(store: Store, sealed: str) -> str | None:
    """None if it is another case's, or was cut short."""
    if not (key := read_address(store, _KEY)):
        return None
    try:
        packed = AESSIV(bytes.fromhex(key)).decrypt(urlsafe_b64decode(sealed + "=="), None)
    except (InvalidTag, ValueError):
        return None
    return zlib.decompress(packed).decode()


def keep_address(store: Store, text: str) -> str:
    _keep(store, id := make_id("address", text), text)
    return id


def read_address(store: Store, id: str) -> str | None:
    rows = store.read("MATCH (a:ClewAddress {id: $id}) RETURN a.text AS text", id=id)
    return rows[0]["text"] if rows else None


@open_to_viewers()
def _keep(store: Store, id: str, text: str) -> str:
    """Returns the text that was kept first."""
    query = "MERGE (a:ClewAddress {id: $id}) ON CREATE SET a.text = $text RETURN a.text AS text"
    return store.write(query, id=id, text=text)[0]["text"]
