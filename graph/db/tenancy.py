"""What a database says of the workspace that it belongs to. It can be asked before `prepare`."""

from collections.abc import Collection
from functools import cached_property

from graph.db.ownership import IS_WORK, own_labels
from graph.db.schema import FORMAT
from graph.db.store import Store
from graph.model.rights import open_to_viewers

_MARKER = "MATCH (m:Clew {id: 'clew'})"


class Tenancy:
    def __init__(self, store: Store) -> None:
        self._store = store
        found = store.read(
            f"{_MARKER} RETURN m {{._identity, ._folder, ._edition, ._unresolved, ._restoring, "
            "._phase, ._restored, .format} AS marker"
        )
        marker = found[0]["marker"] if found else {}
        self.claimed = bool(found)
        self.outdated = marker.get("format") != FORMAT
        self.identity: str | None = marker.get("_identity")
        # What a folder must state to be let in, also where an earlier release left no identity.
        self.key: str | None = self.identity or marker.get("_edition")
        self.folder: str | None = marker.get("_folder")
        self.unresolved = bool(marker.get("_unresolved"))
        self.unsettled = bool(marker.get("_phase"))  # see graph.dump.writer
        self.restored: str | None = marker.get("_restored")  # the last restore's token
        self.half_restored = bool(marker.get("_restoring"))  # by an earlier release

    @cached_property
    def used(self) -> bool:
        """Whether it holds anything of a case, besides Clew's bookkeeping."""
        if not self.claimed:
            return False
        own = own_labels(self._store)
        return bool(self._store.read(f"MATCH (n{own}) WHERE {IS_WORK} RETURN 1 LIMIT 1"))

    @cached_property
    def loaded(self) -> bool:
        return bool(self._store.read("MATCH (s:Source) RETURN 1 LIMIT 1"))

    def count_known(self, digests: Collection[str]) -> int:
        """How many of these originals were loaded into it."""
        query = "MATCH (s:Source) RETURN collect(DISTINCT s.hash) AS hashes"
        return sum(one in digests for one in self._store.read(query)[0]["hashes"])

    @open_to_viewers()
    def assign(self, identity: str) -> str:
        """Returns the identity that it has then, which is another if someone else came first."""
        rows = self._store.write(
            f"""
            {_MARKER} SET m._folder = $folder, m.format = $format
            SET m._identity = CASE WHEN coalesce(m._identity, '') = $was THEN $identity
                                   ELSE m._identity END
            RETURN m._identity AS identity
            """,
            identity=identity,
            format=FORMAT,
            was=self.identity or "",
            folder=str(self._store.folder),
        )
        return str(rows[0]["identity"])
