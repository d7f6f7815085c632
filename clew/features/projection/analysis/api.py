"""Projects files, the graph's tables and saved maps, for the command, Python and the page."""

import math
import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace as changed
from operator import call
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from clew.core.corpus import load_corpus
from clew.core.domains import typed_key
from clew.core.lookup import find_name
from clew.core.meaning.readiness import prepare_meaning
from clew.core.scope import Scope
from clew.defaults import AnyPath
from clew.features.projection.analysis.builder import file_table, make_table
from clew.features.projection.analysis.explanation import explain_step
from clew.features.projection.analysis.replay import replay, steer
from clew.features.projection.analysis.results import Projection, projection_tables
from clew.features.projection.analysis.saved import SavedMap, open_map, save_map
from clew.features.projection.analysis.source import (
    KINDS,
    TableSource,
    drop_kept,
    file_source,
    keep_table,
    list_sources,
    partners_of,
    suits_meaning,
)
from clew.features.projection.analysis.steps import MapStep
from clew.features.projection.analysis.table import Side, Table
from clew.loading.whole_table import read_table
from clew.storage.stores import Report
from graph.db.store import Store
from graph.model.errors import ClewError, RefusedError, UnreadableError
from graph.model.rights import require_editor
from graph.saved.library import MAPS, name_key
from mining.steering import Mode

Groups = Iterable[str | Iterable[str]]
Weights = str | Iterable[str] | Mapping[str, float]
_SIDES: tuple[Side, ...] = ("items", "attributes")
_Parse = Callable[..., Iterable[pd.DataFrame]]
_OF_THE_GRAPH = [kind for kind in KINDS if kind != "file"]


def asked_steps(table: Table, together: Groups, weight: Weights, k: int | None) -> list[MapStep]:
    """One drag for all the groups, then each weight, then the number of clusters."""
    groups = [_names(table, one) for one in ([together] if isinstance(together, str) else together)]
    steps = []
    if groups:
        names = [name for group in groups for name in group]
        side = max(_SIDES, key=lambda side: len(_known(table, side).intersection(map(_key, names))))
        steps.append(MapStep.together(side, [[_id(table, side, n) for n in one] for one in groups]))
    for name, share in _weights(weight):
        is_item = _key(name) in _known(table, "items") - _known(table, "attributes")
        side = "items" if is_item else "attributes"
        steps.append(MapStep.slide(side, _id(table, side, name), share))
    return steps if k is None else [*steps, MapStep.recluster(k)]


def _names(table: Table, group: str | Iterable[str]) -> list[str]:
    """Text is cut at commas, but not at those inside a known name."""
    if isinstance(group, str):
        known, parts, names = (
            _known(table, "items") | _known(table, "attributes"),
            group.split(","),
            [],
        )
        while parts:
            spans = (n for n in range(len(parts), 1, -1) if _key(",".join(parts[:n])) in known)
            span = next(spans, 1)
            names.append(",".join(parts[:span]).strip())
            parts = parts[span:]
        group = filter(None, names)
    if not (names := list(map(str, group))):
        raise RefusedError("A group of --together is empty. Name its members, with commas between.")
    return names


def _weights(weight: Weights) -> Iterable[tuple[str, float]]:
    pairs: Iterable[tuple[str, float | str]]
    if isinstance(weight, Mapping):
        pairs = weight.items()
    else:
        pairs = (
            one.rpartition("=")[::2] for one in ([weight] if isinstance(weight, str) else weight)
        )
    for name, given in pairs:
        try:
            share = float(given)
        except (ValueError, TypeError):
            share = math.nan
        if not name or not 0 <= share <= 1:
            got = f"{name}={given}" if name else given
            raise RefusedError(
                f'--weight takes NAME=SHARE, with a share of 0 to 1, but got "{got}".'
            )
        yield str(name), share


def _key(name: str) -> str:
    return name.strip().casefold()


def _known(table: Table, side: Side) -> set[str]:
    return set(map(_key, [*table.side(side).names, *table.side(side).ids]))


def _id(table: Table, side: Side, name: str) -> str:
    points = table.side(side)
    if name in points.index:
        return name
    ids = points.ids[points.names == find_name(name, points.names, side.removesuffix("s"))]
    if len(ids) > 1:
        raise RefusedError(
            f'{len(ids):,} {side} are called "{name}". Give an id: {", ".join(ids[:5])}.'
        )
    return str(ids[0])


def upload_table(
    folder: Path, name: str, data: bytes, *, sheet: str | None = None, parse: _Parse = call
) -> TableSource:
    """Read an uploaded file and keep its table in the workspace, if it gives a map.

    `parse` calls the reader, and may do so in a worker process, as `parser_pool.parse` does.
    """
    require_editor()
    with TemporaryDirectory() as scratch:
        path = Path(scratch) / "upload"
        path.write_bytes(data)
        frame = _read(path, name, sheet, parse)
    file_table(file_source(name, frame), frame)
    return keep_table(folder, name, frame)


def delete_upload(store: Store, source: TableSource) -> None:
    """Refuses while a saved map needs the table."""
    require_editor()
    users = []
    for name in MAPS.names(store):
        with suppress(RefusedError):  # a map that cannot be opened
            used = open_map(store, name).source
            if (used.kind, used.of) == (source.kind, source.of):
                users.append(name)
    if users:
        raise RefusedError(f"Saved maps need {source.by}. Delete them first: {', '.join(users)}.")
    drop_kept(store.folder, source)


def project(
    open_store: Callable[[], Store],
    table: AnyPath | None,
    scope: Scope,
    *,
    of: str | None,
    by: str | int | None,
    sheet: str | None,
    ignore: str | Iterable[str],
    mode: Mode | None,
    together: Groups,
    weight: Weights,
    clusters: int | None,
    save: str | None,
    replace: bool,
    report: Report,
) -> Projection:
    """A file needs no database, unless its map is to be saved."""
    ignored = (ignore,) if isinstance(ignore, str) else tuple(ignore)
    if clusters is not None and (mode := mode or "clusters") != "clusters":
        raise RefusedError(f"--clusters goes with the mode clusters, not {mode}.")
    frame, lacking = None, []
    if path := _as_file(table):
        if scope != Scope() or of or by:
            raise RefusedError("A file is projected whole: leave out the scope, --of and --by.")
        frame = _read(path, path.name, sheet)
        wanted = SavedMap("", file_source(path.name, frame), scope, "both", ())
    elif sheet is not None:
        raise RefusedError("--sheet goes with a file.")
    else:
        wanted = _find(open_store(), os.fspath(table or ""), scope, of or "", str(by or ""))
        corpus = load_corpus(open_store(), wanted.scope)
        if wanted.source.kind == "meaning":
            prepare_meaning(corpus, report, asked=True)
        elif not (table or of or by) and suits_meaning(corpus):
            try:
                prepare_meaning(corpus, report)
                wanted = changed(wanted, source=TableSource("meaning"))
            except ClewError as error:
                lacking.append(f"Not by meaning. {error}")
    source = changed(wanted.source, ignore=(*wanted.source.ignore, *ignored))
    mode = mode or wanted.mode
    if frame is not None:
        made = file_table(source, frame)
        steps = asked_steps(made, together, weight, clusters)
        steered, old = replay(made, mode, steps), 0
    else:
        old = len(steer(corpus, source, mode, wanted.steps).skipped)
        steps = [
            *wanted.steps,
            *asked_steps(make_table(corpus, source), together, weight, clusters),
        ]
        steered = steer(corpus, source, mode, steps)
    if refused := steered.skipped[old:]:
        raise RefusedError(refused[0].partition(". ")[2])
    if save is not None:
        store = open_store()
        if frame is not None:
            keep_table(store.folder, source.by, frame)
        saved = changed(wanted, name=save, source=source, mode=mode, steps=tuple(steps))
        if replace and not saved.colour:  # only the page can choose one
            with suppress(RefusedError):
                saved = changed(saved, colour=open_map(store, save).colour)
        save_map(store, saved, replace=replace)
    found = projection_tables(steered)
    if steered.gathered:
        found = changed(found, notes=(*found.notes, explain_step(steered)))
    return found if table else changed(found, notes=(f"{source.label}.", *lacking, *found.notes))


def _as_file(table: AnyPath | None) -> Path | None:
    with suppress(OSError, ValueError):  # a saved name may be too long for a file's
        if table and Path(table).is_file():
            return Path(table)
    return None


def _read(path: Path, name: str, sheet: str | None, parse: _Parse = call) -> pd.DataFrame:
    try:
        [frame] = parse(read_table, path, name, sheet)
    except UnreadableError as error:
        raise RefusedError(f"Cannot project {name}: {str(error).rstrip('.')}.") from error
    except OSError as error:
        raise RefusedError(f"Cannot read {name}: {error.strerror}.") from error
    return frame


def _find(store: Store, name: str, scope: Scope, of: str, by: str) -> SavedMap:
    """A table of the graph, or else a saved map."""
    if name and name not in _OF_THE_GRAPH:
        if name_key(name) not in map(name_key, saved := MAPS.names(store)):
            raise RefusedError(
                f'There is no file or saved map "{name}". '
                + (f"Saved are: {', '.join(saved)}. " if saved else "")
                + f"The graph's tables are: {', '.join(_OF_THE_GRAPH)}."
            )
        if of or by:
            raise RefusedError("A saved map has its table: leave out --of and --by.")
        found = open_map(store, name)
        return found if scope == Scope() else changed(found, scope=scope)
    corpus = load_corpus(store, scope)
    offered = [one for one in list_sources(corpus) if name in ("", one.kind)]
    if not offered and (not name or (name == "partners" and not of)):
        raise RefusedError(
            "There is nothing to project. Name a file, widen the scope, or run `clew ingest`."
        )
    source = offered[0] if offered and (not name or name == "partners") else TableSource.parse(name)
    if of and source.kind not in ("partners", "records"):
        raise RefusedError("--of goes with the tables partners and records.")
    if by and source.kind not in ("entities", "passages", "topics", "meaning", "partners"):
        raise RefusedError(
            "--by goes with the tables entities, passages, topics, meaning and partners."
        )
    if of and source.kind == "partners":
        source = partners_of(corpus, of := typed_key(corpus, of))
    if by and source.kind not in ("topics", "meaning"):
        by = typed_key(corpus, by)
    return SavedMap("", changed(source, of=of or source.of, by=by or source.by), scope, "both", ())
