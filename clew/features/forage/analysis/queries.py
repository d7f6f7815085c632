"""Turns the rows of a Cypher query, and its near misses, into passages to read."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any, NamedTuple

from clew.core.corpus import PEOPLES_WORK, Corpus
from clew.core.cypher.columns import items_in, read_column
from clew.features.forage.analysis.index import Index
from clew.features.forage.analysis.sources import Sources
from clew.features.forage.analysis.steps import MAX_SEEDS
from graph.console import Link, Node, Path, QueryResult, run_read_only
from graph.console.near_misses import (
    NearMisses,
    find_near_misses,
    named_node,
    say_link,
    say_node,
    say_value,
)
from graph.console.pattern import BEHIND, with_things
from graph.db.schema import read_marker
from graph.db.store import Store
from graph.model.errors import RefusedError
from graph.model.wording import count, some

_FEW = 5  # passages, to be shared among rows that name no document
_SAID = 4  # things of one row


class Told(NamedTuple):
    """What the query found, in words. `misses` is empty for a row of its result."""

    place: int  # of the passage to read for it
    has: str
    misses: str = ""
    part: str = ""  # that it misses, as Cypher
    name: str = ""  # that a survey shows it for


@dataclass(frozen=True, eq=False)
class Answered:
    """The `matches` have different places, and are in the query's order."""

    matches: tuple[Told, ...]
    misses: tuple[Told, ...]
    terms: tuple[int, ...]
    sentence: str
    notes: tuple[str, ...]

    @property
    def by_place(self) -> dict[int, Told]:
        """What each passage is read for: the first row that it shows, or else near miss."""
        found = reversed((*self.matches, *self.misses))
        return {one.place: one for one in found}


def query_stamp(store: Store, query: str) -> int:
    """Changes with what the query reads that can change without a new revision."""
    rows = repr(run_read_only(store, query).rows) if PEOPLES_WORK.search(query) else ""
    return hash((read_marker(store).ties, rows))


def answer_query(corpus: Corpus, index: Index, query: str) -> Answered:
    """Raises a `ClewError` if the query fails, or gives nothing to read."""
    key = ("foraging query", query, query_stamp(corpus.store, query))
    return corpus.remember(key, lambda: _answer(corpus, index, query))


def _answer(corpus: Corpus, index: Index, query: str) -> Answered:
    result, behind = _run(corpus.store, query)
    sources, rows = Sources(corpus, index), list(_rows(corpus, result, behind))
    each = math.ceil(_FEW / max(len(rows), 1))
    most = max(_FEW, MAX_SEEDS // max(len(rows), 1))
    matches: list[Told] = []
    terms: dict[int, None] = {}
    used = lost = 0
    for used, things in enumerate(rows, 1):
        terms |= dict.fromkeys(_entities(index, things))
        showing = _showing(sources, things, each)
        first = list(islice(showing, 1))
        lost += not first
        places = sources.take(chain(first, showing), most)
        said = _say(things, result.columns, result.rows[used - 1])
        matches += (Told(at, f"Row {used:,}{f': {said}' * bool(said)}") for at in places)
        if len(matches) >= MAX_SEEDS:
            break
    near = find_near_misses(corpus.store, query, has_matches=any(rows))
    misses, notes = [], list(near.notes)
    called = _called(corpus, [miss.things for miss in near.found])
    for miss in near.found:
        things = [*_flat(miss.things), *_by_text(miss.things, called)]
        if places := list(_showing(sources, things, 1)):
            sources.take(places[:1], 1)
            terms |= dict.fromkeys(() if matches else _entities(index, things))
            misses.append(Told(places[0], _say(things), miss.misses, miss.part))
    if not (matches or misses):
        raise RefusedError(_nothing(result, any(rows), near))
    total = f"{'over ' * result.truncated}{count(len(rows), 'row')}"
    nearly = "at least " * (not near.is_whole) + count(len(near.found), "near miss", "near misses")
    if used < len(rows):
        notes.insert(0, f"The first {used:,} of the query's {total} are followed.")
    if lost:
        notes.append(f"{count(lost, 'row')} of the query led to no one document in this scope.")
    if unshown := len(near.found) - len(misses):
        notes.append(f"{unshown:,} of the near misses led to no one document in this scope.")
    sentence = f"The query has {total}{f' and {nearly}' * bool(near.found or near.is_whole)}."
    return Answered(tuple(matches), tuple(misses), tuple(terms)[:MAX_SEEDS], sentence, tuple(notes))


def _run(store: Store, query: str) -> tuple[QueryResult, list[list[Node | Link]]]:
    """The result, and for each row the nodes and links whose properties it holds."""
    try:
        result = run_read_only(store, with_things(query))
    except RefusedError:  # so that an error speaks of what the user wrote
        result = run_read_only(store, query)
    if result.columns[-1:] != (BEHIND,):
        return result, [[] for _ in result.rows]
    behind = [
        [named_node(one) if isinstance(one, dict) else one for one in row[-1]]
        for row in result.rows
    ]
    own = QueryResult(result.columns[:-1], [row[:-1] for row in result.rows], result.truncated)
    return own, [list(_flat(things)) for things in behind]


def _nothing(result: QueryResult, has_things: bool, near: NearMisses) -> str:
    if has_things or (near.found and not result.rows):
        return (
            "No document in this scope has what the query returns or nearly does. Widen the scope."
        )
    if result.rows:
        return (
            "The query returns no document, entity, tie or path to start from, as RETURN d would."
        )
    advice = " ".join(near.notes) or "Loosen it, or try another."
    return f"The query has no rows{' and no near misses' * near.is_whole}. {advice}"


def _rows(
    corpus: Corpus, result: QueryResult, behind: Sequence[list[Node | Link]]
) -> Iterator[list[Node | Link]]:
    """The nodes and links of each row. An id or an entity's name stands for its node."""
    named: dict[int, list[Node]] = {}
    for name in result.columns:
        column = read_column(result, name, corpus.snapshot)
        if column.kind in ("entities", "documents", "text"):
            known = column.cells[~column.cells["id"].str.startswith("value:")]
            for row, id, label in known[["row", "id", "name"]].itertuples(index=False):
                key = "title" if id.startswith("document:") else "name"
                node = Node((), {"id": id.removeprefix("document:"), key: label})
                named.setdefault(row, []).append(node)
    called = {} if named or any(behind) else _called(corpus, result.rows)
    for number, row in enumerate(result.rows):
        yield [*behind[number], *named.get(number, ()), *_flat(row), *_by_text(row, called)]


def _called(corpus: Corpus, rows: Sequence[Sequence[Any]]) -> dict[str, Node]:
    """For each text that is the title of one document or the name of one entity, its node."""
    texts = {item for row in rows for item in items_in(list(row)) if isinstance(item, str)}
    called: dict[str, Node] = {}
    for table, key in ((corpus.documents, "title"), (corpus.entities, "name")) * bool(texts):
        found = table[table[key].isin(texts)].drop_duplicates(key, keep=False)
        pairs = found[["id", key]].itertuples(index=False)
        called |= {text: Node((), {"id": id, key: text}) for id, text in pairs}
    return called


def _by_text(row: Sequence[Any], called: Mapping[str, Node]) -> list[Node]:
    return [called[one] for one in items_in(list(row)) if isinstance(one, str) and one in called]


def _flat(values: Iterable[Any]) -> Iterator[Node | Link]:
    for value in values:
        match value:
            case Node():
                yield value
            case Link():
                yield from (value, value.start, value.end)
            case Path():
                yield from value.links
                yield from value.nodes
            case list() | tuple():
                yield from _flat(value)
            case dict():
                yield from _flat(value.values())


def _id(node: Node) -> str:
    return str(node.properties.get("id"))


def _entities(index: Index, things: Iterable[Node | Link]) -> list[int]:
    places = (index.place("terms", _id(one)) for one in things if isinstance(one, Node))
    return [place for place in dict.fromkeys(places) if place is not None]


def _showing(sources: Sources, things: Sequence[Node | Link], each: int) -> Iterator[int]:
    """The row's documents and those that state its ties, or else passages that name its names."""
    index = sources.index
    entities, is_cited = _entities(index, things), False
    for thing in things:
        if isinstance(thing, Node):
            place = sources.inside(_id(thing), entities)
            is_cited |= "title" in thing.properties
        else:
            ends, page = _entities(index, (thing.start, thing.end)), thing.properties.get("page")
            place = sources.inside(str(thing.properties.get("document")), ends, page)
        if place is not None:
            is_cited = True
            yield place
    if not is_cited:
        yield from sources.naming(entities, each)


def _say(
    things: Sequence[Node | Link],
    columns: Sequence[str] = (),
    row: Sequence[Any] = (),
) -> str:
    """Its ties as sentences, its other names, and its numbers. A lone document needs no naming."""
    links = [one for one in things if isinstance(one, Link)]
    ends = {_id(end) for link in links for end in (link.start, link.end)}
    nodes = {_id(one): one for one in things if isinstance(one, Node) and _id(one) not in ends}
    names = [one for one in nodes.values() if not (row and "title" in one.properties)]
    figures = [
        f"{column} {say_value(value)}"
        for column, value in zip(columns, row, strict=True)
        if isinstance(value, int | float)
    ]
    said = some([*dict.fromkeys(map(say_link, links))], _SAID)
    named = some([*map(say_node, names)], _SAID, between=" · ")
    return "; ".join(filter(None, [said, named, *figures[:2]]))
