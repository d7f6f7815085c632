"""A removal from start to end. Each step can be repeated, so any later use can finish it."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from pathlib import PurePath

from clew.core.lookup import find_name
from clew.loading import originals
from clew.loading.removal import files
from clew.loading.removal.redactor import Redactor
from clew.loading.removal.work import Quoting, find_edits, find_quoting, rename_sets
from clew.loading.request import Request
from clew.storage.ownership import clear_cache
from clew.storage.recovery import finish_ties
from clew.storage.stores import Report, rebuild_store
from graph.cache import vectors
from graph.db.lock import writing
from graph.db.schema import outdate_ties
from graph.db.store import Store
from graph.model.errors import ClewError, RefusedError
from graph.model.layout import VECTORS
from graph.model.wording import some
from graph.read.sources import forget_failures, prune_choices, read_failures, read_sources
from graph.resolve.resolver import resolve
from graph.saved.links import relink_links
from graph.write.holdings import drop_sources, outdate
from graph.write.loss import Loss
from graph.write.removal import (
    Intent,
    apply_edit,
    blank_retired,
    blank_retired_entities,
    read_intent,
    write_intent,
)

ELSEWHERE = "Earlier backups, exports and reports still hold its text."
OWN_SERVER = (
    "This case is on a Neo4j server of your own, whose files Clew cannot clear. The text may "
    "remain in its transaction logs, store files, indexes, query log and backups. To be rid of "
    "it, back the case up, restore it into a new database, and delete the old one."
)


@dataclass(frozen=True)
class Removal:
    """A document that another collection holds too stays, and is not counted."""

    collection: str
    files: int
    documents: int
    quoting: tuple[Quoting, ...] = ()  # the findings and links that have some of its text
    warnings: tuple[str, ...] = ()  # where its text may remain


def preview(store: Store, collection: str, keep: bool | Iterable[str] = False) -> Removal:
    """What `remove` would do. `keep` is the ids of those `quoting` that stay whole, or all."""
    return _plan(store, _redactor(store, collection), keep)


def remove(
    store: Store, collection: str, report: Report, keep: bool | Iterable[str] = False
) -> Removal:
    with writing(store, report):
        finish(store, report)  # one that broke off while this one waited
        redactor = _redactor(store, collection)
        removal = _plan(store, redactor, keep)
        kept = tuple(one.id for one in removal.quoting if one.kept)
        write_intent(store, Intent(removal.collection, kept))
        try:
            _take_out(store, redactor, kept)
            _clear_traces(store)
            _conclude(store, report)
        except ClewError as error:
            raise ClewError(
                f"{error} The removal has not finished, so some of the text is still in the "
                "workspace. Clew goes on with it when the case is next used."
            ) from error
        return removal


def finish(store: Store, report: Report) -> None:
    """Call it while holding `graph.db.lock.writing`."""
    if erase(store, report):
        _conclude(store, report)


def erase(store: Store, report: Report) -> bool:
    """All of `finish` but the rebuilding of Neo4j's files. False if no removal has begun."""
    if intent := read_intent(store):
        report("Finishing a removal that was interrupted.")
        if intent.collection is not None:
            _take_out(store, Redactor(Loss(store, intent.collection)), intent.keep)
        _clear_traces(store)
    return intent is not None


def _redactor(store: Store, collection: str) -> Redactor:
    name = find_name(collection, sorted(_collections(store)), kind="collection")
    return Redactor(Loss(store, name))


def _collections(store: Store) -> set[str]:
    failed = (request.collection for request in _failed(store).values())
    return {source.collection for source in read_sources(store).values()} | {*filter(None, failed)}


def _failed(store: Store) -> dict[str, Request]:
    return {path: Request.from_json(request) for path, _, request in read_failures(store)}


def _plan(store: Store, redactor: Redactor, keep: bool | Iterable[str]) -> Removal:
    loss, found = redactor.loss, [one for one, _ in find_quoting(store, redactor)]
    ids = {one.id for one in found}
    if isinstance(keep, bool):
        keep = ids if keep else ()
    kept = {keep} if isinstance(keep, str) else set(keep)
    if unknown := kept - ids:
        raise RefusedError(
            f'No finding or link with the id "{min(unknown)[:60]}" quotes "{loss.collection}". '
            "Nothing was removed."
        )
    quoting = tuple(replace(one, kept=one.id in kept) for one in found)
    warnings = [ELSEWHERE] if store.private else [ELSEWHERE, OWN_SERVER]
    if names := [PurePath(key.path).name for key in loss.overwritten()]:
        warnings.append(
            f"Rows of {some(names, 5)} share their ids with this collection's, and may keep its "
            "version of their text. Load those files again to put their own back."
        )
    return Removal(
        loss.collection, len(loss.sources), loss.count_documents(), quoting, tuple(warnings)
    )


def _take_out(store: Store, redactor: Redactor, keep: Collection[str]) -> None:
    """The documents go last, since only they can tell what was copied from them."""
    loss, failed = redactor.loss, _failed(store)
    own = {path for path, request in failed.items() if request.collection == loss.collection}
    _redact(store, redactor, keep)
    files.delete_uploads(store.folder, loss, own, failed.keys() - own)
    files.clear_jobs(store.folder, loss)
    forget_failures(store, own)
    outdate(store, loss.overwritten())
    drop_sources(store, [source.key for source in loss.sources])
    blank_retired(store, loss.collection)
    _redact(store, redactor, keep)  # what people have added meanwhile
    write_intent(store, Intent())


def _redact(store: Store, redactor: Redactor, keep: Collection[str]) -> None:
    for _, edit in find_quoting(store, redactor):
        if edit.id not in keep:
            apply_edit(store, edit)
    rename_sets(store, redactor)
    for edit in find_edits(store, redactor):
        apply_edit(store, edit)


def _clear_traces(store: Store) -> None:
    resolve(store)
    relink_links(store)
    store.transact(outdate_ties)  # also if only links have lost their words
    finish_ties(store)
    blank_retired_entities(store)
    prune_choices(store)
    kept = {digest for source in read_sources(store).values() for digest in source.digests}
    originals.prune(store.folder, kept)
    files.dismiss_removals(store.folder, _collections(store))
    vectors.tidy(store)  # the other documents' took long to make
    clear_cache(store.folder, keep=VECTORS)


def _conclude(store: Store, report: Report) -> None:
    if store.private:  # Neo4j overwrites nothing that it deletes
        rebuild_store(store, report)
        clear_cache(store.folder, keep=VECTORS)  # of a reader that had begun before the removal
    write_intent(store, None)
