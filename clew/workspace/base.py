"""What all of `Workspace`'s methods share: the folder, its store and a scope's corpus."""

from __future__ import annotations

import logging
from pathlib import Path
from typing import TYPE_CHECKING, Self

from clew.core.scope import ScopeOptions, make_scope
from clew.defaults import AnyPath

if TYPE_CHECKING:
    from clew.core.corpus import Corpus
    from graph.db.store import Store

log = logging.getLogger("clew")


class Base:
    def __init__(self, path: AnyPath | None = None) -> None:
        from clew.storage.stores import choose_folder

        self._path = choose_folder(path)

    @property
    def path(self) -> Path:
        return self._path

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        from clew.storage.stores import close_store

        close_store(self._path)

    def __repr__(self) -> str:
        return f"Workspace({str(self._path)!r})"

    def stop(self) -> bool:
        """Stop the workspace's private server. False if it was not running."""
        from clew.storage.stores import stop_server

        return stop_server(self._path)

    def _store(self) -> Store:
        from clew.storage.stores import open_store

        return open_store(self._path, report=log.info)

    def _corpus(self, options: ScopeOptions) -> Corpus:
        from clew.core.corpus import load_corpus

        scope = make_scope(options)
        return load_corpus(self._store(), scope)
