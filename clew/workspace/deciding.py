"""`Workspace`'s methods for what an analyst asserts and corrects."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Unpack

from clew.core.scope import ScopeOptions
from clew.defaults import AnyPath
from clew.workspace.base import Base

if TYPE_CHECKING:
    import pandas as pd


class Deciding(Base):
    def links(
        self,
        *,
        add: tuple[str, str, str] | None = None,
        since: str | None = None,
        until: str | None = None,
        document: str | None = None,
        quote: str | None = None,
        delete: str | None = None,
        restore: str | None = None,
    ) -> pd.DataFrame:
        """The asserted links, or the one that is changed. `add` is a name, a kind and a name."""
        from clew.features.links.analysis import link_table

        return link_table(
            self._corpus({}),
            add=add,
            since=str(since or ""),
            until=str(until or ""),
            document=document,
            quote=quote,
            delete=delete,
            restore=restore,
        )

    def correct(
        self,
        kind: str,
        *names: str,
        name: str | None = None,
        type: str | None = None,
        spelling: str | Iterable[str] = (),
        document: str | Iterable[str] = (),
        reason: str | None = None,
    ) -> pd.DataFrame:
        """merge, different, split, rename, retype, hide or add. Returns the new decisions."""
        from clew.features.identity.analysis.corrections import correct

        texts = {"name": name, "type": type, "reason": reason}
        return correct(self._store(), kind, names, spelling=spelling, document=document, **texts)

    def decisions(
        self,
        *,
        undo: str | Iterable[str] = (),
        export: AnyPath | None = None,
        import_: AnyPath | None = None,
    ) -> pd.DataFrame:
        """The corrections in force, oldest first, after any undo or import."""
        from clew.features.identity.analysis.corrections import manage

        return manage(self._store(), undo=undo, export=export, import_=import_)

    def suggestions(
        self,
        *,
        kind: str | None = None,
        name: str | None = None,
        merge: str | None = None,
        top: int | None = None,
        **scope: Unpack[ScopeOptions],
    ) -> pd.DataFrame:
        """Pairs of entities that may be one, best first, each with its reason and documents."""
        from clew.core.suggestions import suggestion_table

        return suggestion_table(self._corpus(scope), kind=kind, top=top, name=name, merge=merge)
