"""The ids that people have put in links and sets, which shows that they take them for names."""

from graph.db.store import Store

_LINKED = """
COLLECT {
    MATCH (n:ClewLink) WHERE NOT n.deleted UNWIND [n.left_now, n.right_now] AS id
    RETURN DISTINCT id ORDER BY id
}
"""


def read_vouching_stamp(store: Store) -> tuple[str, ...]:
    """Changes whenever `read_vouched` may. It does not read the sets, which can be large."""
    saved = "COLLECT { MATCH (s:NamedSet) RETURN s.id + toString(s.saved) ORDER BY s.id }"
    return tuple(store.read(f"RETURN {_LINKED} + {saved} AS stamp")[0]["stamp"])


def read_vouched(store: Store) -> set[str]:
    """A set's members have the ids with which they were saved."""
    members = "COLLECT { MATCH (s:NamedSet) UNWIND s.ids AS id RETURN id }"
    return set(store.read(f"RETURN {_LINKED} + {members} AS ids")[0]["ids"]) - {""}
