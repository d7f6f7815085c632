"""Finds entities by what a user types: a name, an alias, another way to write it, or a part."""

import shlex
from collections import defaultdict

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from clew.core.cache import remember
from clew.core.corpus import Corpus
from clew.core.meetings import describe, entity_rows
from clew.core.summary import entity_passages
from graph.cache.snapshot import read_namesakes, read_spellings
from graph.db.schema import read_marker
from graph.identity.resolution import own_id
from graph.model.errors import RefusedError
from graph.model.notes import Note, Remedy
from graph.model.types import BUILT_IN, entity_key, shorter_keys
from graph.model.types.folding import fold, words
from graph.names import Match, NameIndex
from graph.names.comparison import are_comparable
from graph.resolve.entities import read_acronyms, split_spelling

MAX_NAME = 500  # characters
_LISTED = 8
_WORTH_LISTING = 0.46  # a score: a part of a name will do, but no word that contradicts
_SAME = 0.97  # a score: only the script, the spacing or the way to write a legal form differs
_LONGEST = 10  # words of a name that is looked for in a text


def search_entities(corpus: Corpus, text: str) -> np.ndarray:
    """The rows of the entities with a spelling in which each word of `text` begins a word.

    Those in the scope come first; then whole names, then those in the most passages. If
    there are none, those that the matcher finds alike, the likest first.
    """
    text = text[:MAX_NAME]
    found = _spellings(corpus)
    plain = _plain(text)
    if not plain:
        return found["entity"][found["name"] == text.strip()].unique()
    for word in plain.split():
        # Scripts without spaces have no word starts, and numbers are known by their ends too.
        anywhere = not word.isascii() or word.isdigit()
        found = found[found["plain"].str.contains(word if anywhere else f" {word}", regex=False)]
    whole = [*found["entity"][found["plain"] == plain], *_by_own_key(corpus, text)]
    whole += [row for row in entity_rows(corpus, [text.strip()]) if row >= 0]
    whole = _latest(corpus, whole)
    rows = np.array(_latest(corpus, [*found["entity"], *whole]), dtype=int)
    if not len(rows):
        rows = np.array(list(_alike(corpus, text)), dtype=int)
        return rows[np.argsort(entity_passages(corpus)[rows] == 0, kind="stable")]
    passages = entity_passages(corpus)[rows]
    return rows[np.lexsort((-passages, ~np.isin(rows, whole), passages == 0))]


def resolve_entity(corpus: Corpus, wanted: str) -> int:
    """The row of the entity with this id, name or `TYPE:NAME`. A refusal lists candidates."""
    wanted = wanted.strip()
    if not wanted or len(wanted) > MAX_NAME:
        raise RefusedError(Note(f"A name has 1 to {MAX_NAME} characters.", Remedy.ENTITY_NAMES))
    if (row := entity_rows(corpus, [wanted])[0]) >= 0:
        return _latest(corpus, [row])[0]
    prefix, _, rest = wanted.partition(":")
    types = [type for type in _types(corpus) if type.casefold() == prefix.casefold()]
    rows = _called(corpus, rest.strip(), types) if types and rest else []
    rows = _latest(corpus, rows or _called(corpus, wanted, _types(corpus)))
    passages = entity_passages(corpus)
    rows = [row for row in rows if passages[row]] or rows
    if len(rows) == 1:
        return rows[0]
    if rows:
        rows.sort(key=lambda row: -passages[row])
        raise RefusedError(
            f'"{wanted}" names {len(rows):,} entities. Give one as TYPE:NAME, or by its id:'
            + _list(corpus, rows)
        )
    name = rest if types else wanted
    kinds = corpus.entities["type"]
    alike = _alike(corpus, name)
    same = [row for row, match in alike.items() if match.score >= _SAME]
    same = same or _with_initials(corpus, name, list(alike))
    if len(same := [row for row in same if not types or kinds.iat[row] in types]) == 1:
        return same[0]
    rows = search_entities(corpus, name).tolist()
    advice = f"Did you mean:{_list(corpus, rows)}" if rows else Remedy.ENTITY_NAMES
    raise RefusedError(f'There is no entity "{wanted}". {advice}')


def named_in(corpus: Corpus, text: str) -> list[tuple[str, str]]:
    """The whole spellings in a text, folded, each with its entity's id. The longest ones win."""

    def make() -> dict[str, list[int]]:
        table, rows = _spellings(corpus), defaultdict(list)
        for plain, row in zip(table["plain"].tolist(), table["entity"].tolist(), strict=True):
            rows[plain.strip()].append(row)
        return dict(rows)

    known = remember((corpus.edition, "entities by spelling"), make)
    parts, found, start = _plain(text).split(), [], 0
    while start < len(parts):
        ends = range(min(start + _LONGEST, len(parts)), start, -1)
        end = next((end for end in ends if " ".join(parts[start:end]) in known), start + 1)
        spelling, start = " ".join(parts[start:end]), end
        rows = _latest(corpus, known.get(spelling, []))
        found += [(spelling, corpus.entities["id"].iat[row]) for row in rows]
    return found


def spellings_of(corpus: Corpus, ids: list[str]) -> list[str]:
    """Every way in which these entities are written, folded."""
    table = _spellings(corpus)
    rows = np.flatnonzero(corpus.entities["id"].isin(ids))
    return table["plain"][table["entity"].isin(rows)].tolist()


def spelt_with(corpus: Corpus, name: str) -> tuple[list[int], list[int]]:
    """The rows of the entities that have this spelling, and of those with one that holds it."""
    if not (plain := _plain(name[:MAX_NAME])):
        return [], []
    found = _spellings(corpus)
    found = found[found["plain"].str.contains(plain, regex=False)]
    found = found[(found["plain"] + " ").str.contains(f"{plain} ", regex=False)]
    whole = found["entity"][found["plain"] == plain]
    return _latest(corpus, whole.tolist()), _latest(corpus, found["entity"].tolist())


def _latest(corpus: Corpus, rows: list[int]) -> list[int]:
    """In order, each once. Where the scope follows succession, an earlier name finds the latest."""
    if corpus.followed:
        ids = corpus.entities["id"].iloc[rows]
        rows = entity_rows(corpus, (corpus.followed.get(id, id) for id in ids)).tolist()
    return np.unique(np.array(rows, dtype=int)).tolist()


def _called(corpus: Corpus, name: str, types: list[str]) -> list[int]:
    """Those with this spelling, whatever its case and accents, or else with its key."""
    table = _spellings(corpus)
    table = table[table["type"].isin(types)]
    alike = table[table["plain"] == _plain(name)]
    if len(same := alike["entity"][alike["name"].map(fold) == fold(name)]):
        return same.unique().tolist()
    rows = _by_own_key(corpus, name, types)
    # These have keys besides their own, or share theirs with a namesake.
    namesakes = entity_rows(corpus, read_namesakes(corpus.store, read_marker(corpus.store))["id"])
    joined = table[table["entity"].duplicated(keep=False) | table["entity"].isin(namesakes)]
    for type in types:
        if key := entity_key(type, name):
            own = joined[joined["type"] == type]
            rows += own["entity"][_keys(corpus, type, own["name"]) == key].tolist()
    return sorted(set(rows))


def _with_initials(corpus: Corpus, name: str, rows: list[int]) -> list[int]:
    """Of these, the people who are this name but for middle initials, as a load would join them."""
    table, key = _spellings(corpus), entity_key("Person", name)
    people = table[table["entity"].isin(rows) & (table["type"] == "Person")]
    spelt = zip(people["entity"].tolist(), people["name"].tolist(), strict=True)
    return sorted(
        {row for row, one in spelt if key in shorter_keys("Person", entity_key("Person", one))}
    )


def _keys(corpus: Corpus, type: str, names: pd.Series) -> np.ndarray:
    return remember(
        (corpus.edition, "keys of joined spellings", type),
        lambda: np.array([entity_key(type, name) for name in names.tolist()], dtype=object),
    )


def _by_own_key(corpus: Corpus, name: str, types: list[str] | None = None) -> list[int]:
    ids = (own_id((type, entity_key(type, name))) for type in types or _types(corpus))
    return [row for row in entity_rows(corpus, ids).tolist() if row >= 0]


def _alike(corpus: Corpus, name: str) -> dict[int, Match]:
    """The entities with a spelling that the matcher finds like this name, the likest first."""
    table = _spellings(corpus)

    def make() -> tuple[NameIndex, np.ndarray]:
        named = table[~table["type"].isin(["Date", "Money"])]
        return NameIndex(named["name"].tolist(), named["type"].tolist()), named["entity"].to_numpy()

    index, entities = remember((corpus.edition, "name index"), make)
    types = ["Party", *(type for type in _types(corpus) if not are_comparable(type, "Party"))]
    found = [one[1:] for one in index.search([name] * len(types), types, least=_WORTH_LISTING)]
    if len(name.split()) == 1:
        found += index.holding(name, "Party")
    best: dict[int, Match] = {}
    for row, match in sorted(found, key=lambda one: -one[1].score):
        best.setdefault(_latest(corpus, [entities[row]])[0], match)
    return best


def _list(corpus: Corpus, rows: list[int]) -> str:
    lines = [
        f"\n  {shlex.quote(f'{one.type}:{one.name}')}  documents: {one.documents:,}  id: {one.id}"
        for one in describe(corpus, rows[:_LISTED])
    ]
    return "".join(lines) + (f"\n  and {len(rows) - _LISTED:,} more" * (len(rows) > _LISTED))


def _types(corpus: Corpus) -> list[str]:
    return remember((corpus.edition, "types"), lambda: sorted(corpus.entities["type"].unique()))


def _plain(text: str) -> str:
    return "".join(f" {word}" for word in words(fold(text).replace("@", " ")))


def _spellings(corpus: Corpus) -> pd.DataFrame:
    """entity, type, name, plain: a row for each way in which an entity is written."""

    def make() -> pd.DataFrame:
        stored = read_spellings(corpus.store, read_marker(corpus.store))
        ids = stored["id"].to_pylist()
        names = [one.partition("\x1f")[2] for one in stored["spelling"].to_pylist()]
        for id, letters in read_acronyms(corpus.store):
            ids.append(id)
            names.append(letters)
        spelt = pd.DataFrame({"entity": entity_rows(corpus, ids), "name": names})
        shown = corpus.entities[["name"]].rename_axis("entity").reset_index()
        table = pd.concat([shown, spelt[spelt["entity"] >= 0]]).drop_duplicates(ignore_index=True)
        return table.assign(
            type=pd.Categorical(corpus.entities["type"].iloc[table["entity"]]),
            plain=pd.array([_plain(name) for name in table["name"].tolist()], "string[pyarrow]"),
        )

    return remember((corpus.edition, "spellings"), make)


def list_types(corpus: Corpus) -> list[str]:
    return list(dict.fromkeys([*BUILT_IN, *sorted(corpus.entities["type"].unique())]))


def list_spellings(corpus: Corpus, ids: list[str]) -> dict[str, list[str]]:
    """The ways in which the documents write each entity."""
    table = read_spellings(corpus.store, read_marker(corpus.store))
    found: dict[str, set[str]] = {id: set() for id in ids}
    for row in table.filter(pc.is_in(table["id"], pa.array(ids, pa.string()))).to_pylist():
        found[row["id"]].add(split_spelling(row["spelling"])[1])
    return {id: sorted(names) for id, names in found.items()}
