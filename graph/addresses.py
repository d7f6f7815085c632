"""Keeps what is too long for a page's address under a short key, which the address then holds."""

from graph.model.documents import make_id
from graph.model.rights import open_to_viewers
from graph.store import Store


@open_to_viewers()
def keep_address(store: Store, text: str) -> str:
    key = make_id("address", text)
    store.write("MERGE (a:ClewAddress {id: $id}) ON CREATE SET a.text = $text", id=key, text=text)
    return key


def read_address(store: Store, key: str) -> str | None:
    rows = store.read("MATCH (a:ClewAddress {id: $id}) RETURN a.text AS text", id=key)
    return rows[0]["text"] if rows else None
