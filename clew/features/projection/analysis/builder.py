"""Makes the table that a source names."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import sparse

from clew.core.cache import remember
from clew.core.corpus import Corpus
from clew.core.currencies import in_one_currency
from clew.core.domains import QUANTITIES, Domain, Members, entity_domains, find_domain, members_of
from clew.core.lookup import find_name
from clew.core.relations import relate
from clew.core.runs import has_runs
from clew.core.terms.words import tf_idf
from clew.core.units import is_divided, locate_passages, number_passages
from clew.features.projection.analysis.columns import COLOUR_VALUES, from_columns
from clew.features.projection.analysis.passages import name_passages, passage_of
from clew.features.projection.analysis.queries import read_items, read_relation
from clew.features.projection.analysis.source import OTHERS, ROW_KINDS, TableSource, read_kept
from clew.features.projection.analysis.table import (
    Points,
    Table,
    attribute_limit,
    distinct_names,
    make_points,
    require_map,
    sample_items,
)
from clew.features.projection.analysis.themes import find_themes
from clew.features.projection.analysis.topics import MAX_TOPICS, find_topics
from graph.model.errors import RefusedError
from graph.model.notes import Cap
from mining.integer_sets import distinct

_NUMBER = r"-?(0|[1-9]\d{0,14})(\.\d+)?([eE][-+]?\d+)?"
_AMOUNT = r"(-?[$€£¥]|[$€£¥]-) ?([0-9]{1,15}|[0-9]{1,3}(,[0-9]{3})+)(\.[0-9]{1,2})?"
_MAIN_VALUES = 16
_SHARED_SUFFICES = 10  # with this many shared attributes, those of a single item are left out


def make_table(corpus: Corpus, source: TableSource) -> Table:
    """Raises RefusedError if the source gives fewer than two items, or no attribute."""
    if source.kind == "file":
        folder = corpus.store.folder
        return remember((folder, source), lambda: file_table(source, read_kept(folder, source)))
    make = {
        "entities": _by_entities,
        "passages": _by_passages,
        "topics": _by_topics,
        "meaning": _by_topics,
        "partners": _by_partners,
        "records": _records,
        "query": _result,
    }[source.kind]
    return corpus.remember(source, lambda: make(corpus, source))


def file_table(source: TableSource, frame: pd.DataFrame) -> Table:
    notes = frame.attrs.get("notes", ())
    frame = frame.copy(deep=False)
    frame.attrs = {}  # pandas would copy them to each column
    return from_columns(source, frame, None, ignore=source.ignore, notes=notes)


def _by_entities(corpus: Corpus, source: TableSource) -> Table:
    rows = np.flatnonzero(corpus.included)
    parts = [members_of(corpus, domain) for domain in _domains(corpus, source.by)]
    blocks = [_count(rows, one.occurrences["document"], one) for one in parts]
    colours = _document_colours(corpus, rows)
    return _from_counts(corpus, source, _documents(corpus, rows), parts, blocks, colours)


def _by_passages(corpus: Corpus, source: TableSource) -> Table:
    parts = [members_of(corpus, domain) for domain in _domains(corpus, source.by)]
    holders = [passage_of(corpus, one.occurrences) for one in parts]
    numbers = distinct(np.concatenate([passage_of(corpus, corpus.mentions), *holders]))
    blocks = [_count(numbers, *pair) for pair in zip(holders, parts, strict=True)]
    items, colours = name_passages(corpus, numbers), _passage_colours(corpus, numbers)
    return _from_counts(corpus, source, items, parts, blocks, colours)


def _passage_colours(corpus: Corpus, numbers: np.ndarray) -> pd.DataFrame:
    rows, passages = locate_passages(corpus, numbers)
    documents, own = np.unique(rows, return_inverse=True)
    colours = _document_colours(corpus, documents).iloc[own].reset_index(drop=True)
    colours["Place in its document"] = passages + 1.0
    if len(documents) <= COLOUR_VALUES:
        colours["Document"] = corpus.documents["title"].iloc[rows].to_numpy(object)
    return colours


def _count(items: np.ndarray, holders: ArrayLike, members: Members) -> sparse.csr_array:
    """Items by members, given the item of each of the members' occurrences."""
    places = (np.searchsorted(items, holders), members.occurrences["member"])
    return sparse.csr_array((np.ones(len(places[0])), places), (len(items), len(members)))


def _by_partners(corpus: Corpus, source: TableSource) -> Table:
    left = find_domain(corpus, source.of)
    by = "" if source.by == OTHERS else source.by
    domains = _domains(corpus, by)
    if left.kind == "role" and not by:  # a payer's partners are payees, not other payers
        domains = [d for d in entity_domains(corpus) if d.kind == "role" and d != left] or domains
    elif source.by == OTHERS:
        domains = [domain for domain in domains if domain != left] or domains
    relations = [relate(corpus, left, right) for right in domains]
    members = members_of(corpus, left)
    items = make_points(members.ids, members.names, members.types)
    colours = pd.DataFrame({"Type": members.types, "Documents": members.documents.astype(float)})
    if is_divided(corpus):
        colours["Passages"] = members.passages.astype(float)
    if left.kind == "role":
        colours = colours.join(_main_values(corpus, members))
    parts, blocks = [one.right for one in relations], [one.matrix for one in relations]
    return _from_counts(corpus, source, items, parts, blocks, colours)


def _main_values(corpus: Corpus, members: Members) -> pd.DataFrame:
    """For each column with few values, the one that most of a member's rows have, if any."""
    cells = corpus.attributes
    sizes = cells.groupby("attribute", observed=True)["value"].nunique()
    cells = cells[cells["attribute"].isin(sizes.index[sizes.between(2, _MAIN_VALUES)])]
    held = members.occurrences[["document", "member"]].drop_duplicates().merge(cells)
    found = pd.DataFrame(index=range(len(members)))
    for name, own in held.groupby("attribute", observed=True):
        counts = own.groupby(["member", "value"], observed=True).size()
        main = counts[counts > counts.groupby(level=0).transform("sum") / 2].index.to_frame()
        values = main.set_index("member")["value"].astype(object)
        found[f"{name} in most rows"] = values.reindex(own["member"].unique(), fill_value="mixed")
    return found


def _domains(corpus: Corpus, name: str) -> list[Domain]:
    if name:
        return [find_domain(corpus, name)]
    types = [domain for domain in entity_domains(corpus) if domain.kind == "type"]
    # To share "2024" or "$5 million" says little, and there are many of those.
    return [domain for domain in types if domain.key not in QUANTITIES] or types


def _from_counts(
    corpus: Corpus,
    source: TableSource,
    items: Points,
    parts: Sequence[Members | Points],
    blocks: list[sparse.csr_array],
    colours: pd.DataFrame,
    *,
    said: Sequence[str] = (),
    are_amounts: bool = False,
) -> Table:
    """Counts become TF-IDF, so that neither long documents nor ubiquitous names rule the map."""
    notes, lacking = [*corpus.notes, *said], "no attribute"
    if not blocks:
        raise RefusedError("There are no entities in this scope. Widen it, or upload a table.")
    ids, names, types = (
        np.concatenate([getattr(part, name) for part in parts])
        for name in ("ids", "names", "types")
    )
    codes, _ = pd.factorize(ids)  # an entity may have two roles
    same = sparse.csr_array((np.ones(len(ids)), (np.arange(len(ids)), codes)))
    counts = sparse.csr_array(sparse.hstack(blocks) @ same)
    attributes = make_points(ids, names, types).take(np.unique(codes, return_index=True)[1])
    holders = (counts != 0).sum(axis=0) * _wanted(attributes, source, notes)
    least = 2 if (holders > 1).sum() >= _SHARED_SUFFICES else 1
    if single := int(((holders > 0) & (holders < least)).sum()):
        notes.append(f"Attributes left out, since only one item has each: {single:,}.")
    columns = np.argsort(-holders, kind="stable")[: (holders >= least).sum()]
    if len(columns) > (limit := attribute_limit(len(sample_items(len(items), [])))):
        notes.append(str(Cap(limit, len(columns), "attributes", "commonest first", verb="Using")))
        columns, lacking = columns[:limit], "none of those (a narrower scope allows more)"
    require_map(len(items), len(columns), notes)
    counts = counts[:, columns]
    rows = np.flatnonzero(np.diff(counts.indptr))
    if len(rows) < len(items):
        notes.append(f"Items left out, since they have {lacking}: {len(items) - len(rows):,}.")
    rows = rows[sample_items(len(rows), notes)]
    require_map(len(rows), 1, notes)
    counts = counts[rows]
    sizes = abs(counts)
    if are_amounts:  # the smallest counts as once, so that their unit does not matter
        sizes.data /= sizes.data.min()
    values = tf_idf(sizes).toarray()
    varies = np.ptp(values, axis=0) > 1e-12
    if not varies.all():
        notes.append(f"Attributes left out, since all items have as much: {(~varies).sum():,}.")
    require_map(len(rows), int(varies.sum()), notes)
    attributes = attributes.take(columns[varies])
    raw = pd.DataFrame(counts.toarray()[:, varies], columns=distinct_names(attributes.names))
    colours = colours.iloc[rows].reset_index(drop=True)
    colours = colours.loc[:, colours.nunique() > 1]
    key, items, values = (corpus.key, source), items.take(rows), values[:, varies]
    return Table(key, items, attributes, values, raw, colours, True, tuple(notes), "counts")


def _wanted(attributes: Points, source: TableSource, notes: list[str]) -> np.ndarray:
    names = [find_name(name, attributes.names, "attribute") for name in source.ignore]
    if names:
        notes.append(f"Left out, as asked: {', '.join(names)}.")
    return ~np.isin(attributes.names, names)


def _by_topics(corpus: Corpus, source: TableSource) -> Table:
    noun, find = ("theme", find_themes) if source.kind == "meaning" else ("topic", find_topics)
    if source.by and source.by not in map(str, range(2, MAX_TOPICS + 1)):
        raise RefusedError(f'There can be 2 to {MAX_TOPICS} {noun}s, not "{source.by}".')
    topics = find(corpus, count=int(source.by) if source.by else None)
    notes = [*corpus.notes, *topics.notes]
    attributes = make_points([f"topic:{name}" for name in topics.names], topics.names)
    columns = np.flatnonzero(_wanted(attributes, source, notes) & (np.ptp(topics.shares, 0) > 0))
    require_map(len(topics.documents), len(columns), notes)
    attributes, values = attributes.take(columns), topics.shares[:, columns]
    if is_divided(corpus):
        numbers = number_passages(corpus, topics.documents, topics.passages)
        if has_runs(corpus):
            runs = pd.DataFrame(values).groupby(numbers).mean()
            numbers, values = runs.index.to_numpy(), runs.to_numpy()
        items, colours = name_passages(corpus, numbers), _passage_colours(corpus, numbers)
    else:
        items = _documents(corpus, topics.documents)
        colours = _document_colours(corpus, topics.documents)
    raw = pd.DataFrame(values.round(3), columns=attributes.names)
    colours = colours.assign(**{f"Main {noun}": attributes.names[values.argmax(axis=1)]})
    colours = colours.loc[:, colours.nunique() > 1]
    key = corpus.key, source
    return Table(key, items, attributes, values, raw, colours, True, tuple(notes), "shares")


def _records(corpus: Corpus, source: TableSource) -> Table:
    wanted = corpus.included & corpus.documents["kind"].isin(ROW_KINDS).to_numpy()
    if source.of:
        held = corpus.snapshot.collections
        name = find_name(source.of, held["collection"].unique(), "collection")
        wanted &= np.isin(np.arange(len(wanted)), held["document"][held["collection"] == name])
    notes = list(corpus.notes)
    rows = np.flatnonzero(wanted)[sample_items(int(wanted.sum()), notes)]
    frame = _document_columns(corpus, rows)
    mentions = corpus.mentions[corpus.mentions["document"].isin(rows)].dropna(subset="role")
    names = corpus.entities["name"].to_numpy()[mentions["entity"]]
    roles = _spread(mentions.assign(attribute=mentions["role"], value=names), rows)
    frame = frame.join(roles.drop(columns=[*frame.columns, ""], errors="ignore"))
    key, items = (corpus.key, source), _documents(corpus, rows)
    named = ~np.isin(corpus.entities["type"].to_numpy()[mentions["entity"]], QUANTITIES)
    labels = set(mentions["role"][named])  # an account's number is no quantity
    return from_columns(key, frame, items, labels=labels, ignore=source.ignore, notes=notes)


def _result(corpus: Corpus, source: TableSource) -> Table:
    if corpus.answer is None or len(corpus.answer.columns) < 2:
        raise RefusedError(
            "This table needs a Cypher query as the scope, which returns the items in its first "
            "column and their attributes in the others."
        )
    if found := read_relation(corpus, corpus.answer, source.ignore):
        partners = tuple(name for name in source.ignore if name not in corpus.answer.columns)
        table = _from_counts(
            corpus,
            replace(source, ignore=partners),
            found.items,
            [found.partners],
            [found.cells],
            found.colours,
            said=found.notes,
            are_amounts=found.are_amounts,
        )
        return replace(table, key=(corpus.key, source))
    items, frame, notes = read_items(corpus, corpus.answer)
    table = from_columns((corpus.key, source), frame, items, ignore=source.ignore, notes=notes)
    if len(set(table.items.types)) == 1:
        return table
    return replace(table, colours=table.colours.assign(Type=table.items.types))


def _documents(corpus: Corpus, rows: np.ndarray) -> Points:
    """Rows that all have their file's title are told apart by their first two names."""
    documents = corpus.documents.iloc[rows].set_axis(rows)
    titles = documents["title"].astype(object)
    alike = rows[documents["kind"].isin(ROW_KINDS) & titles.duplicated(keep=False)]
    mentions = corpus.mentions[corpus.mentions["document"].isin(alike)]
    first = mentions.drop_duplicates(["document", "entity"]).groupby("document").head(2)
    names = corpus.entities["name"].iloc[first["entity"]].astype(object).set_axis(first["document"])
    titles.update(names.groupby(level=0).agg(" · ".join))
    return make_points("document:" + documents["id"], titles, "Document")


def _document_columns(corpus: Corpus, rows: np.ndarray) -> pd.DataFrame:
    """Each attribute of these documents. Numbers, and amounts in one currency, become floats."""
    frame = _spread(corpus.attributes, rows)
    for name, cells in frame.items():
        filled = cells.dropna()
        if filled.str.fullmatch(_NUMBER).all():
            frame[name] = cells.astype(float)
        elif (
            filled.str.fullmatch(_AMOUNT).all()
            and filled.str.strip("-0123456789., ").nunique() == 1
        ):
            frame[name] = cells.str.replace(r"[^-\d.]", "", regex=True).astype(float)
    return _in_one_currency(corpus, rows, frame)


def _in_one_currency(corpus: Corpus, rows: np.ndarray, frame: pd.DataFrame) -> pd.DataFrame:
    """The column of amounts is one scale, so other currencies count as missing in it."""
    documents = corpus.documents.iloc[rows]
    amounts = in_one_currency(corpus.scope, documents["weight"], documents["currency"])
    if not amounts.notes:
        return frame
    unit = (amounts.currency or "no currency") + " only" * bool(amounts.left_out.any())
    own, names = documents["weight"].to_numpy(dtype=float), {}
    for name, cells in frame.select_dtypes(float).items():
        if cells.count() and (np.abs(cells) == np.abs(own))[cells.notna()].all():
            frame[name] = np.copysign(amounts.values, cells)
            names[name] = f"{name} ({unit})"
    return frame.rename(columns=names)


def _spread(cells: pd.DataFrame, rows: np.ndarray) -> pd.DataFrame:
    """document, attribute, value as a row for each of `rows`. Several values become a list."""
    columns = {}
    for name, own in cells[cells["document"].isin(rows)].groupby("attribute", observed=True):
        values = own.set_index("document")["value"].astype(object)
        if values.index.has_duplicates:
            values = values.groupby(level=0).agg("; ".join)
        columns[str(name)] = values.reindex(rows).to_numpy()
    return pd.DataFrame(columns, index=range(len(rows)))


def _document_colours(corpus: Corpus, rows: np.ndarray) -> pd.DataFrame:
    documents, held = corpus.documents.iloc[rows], corpus.snapshot.collections
    first = held.drop_duplicates("document").set_index("document")["collection"].astype(object)
    own = {
        "Collection": first.reindex(rows).to_numpy(),
        "File type": documents["kind"].astype(object).to_numpy(),
        "Year": pd.to_numeric(documents["date"].astype("string").str[:4]).to_numpy(float, np.nan),
    }
    frame = _document_columns(corpus, rows).assign(**own)
    return frame.loc[:, (frame.dtypes == np.float64) | (frame.nunique() <= COLOUR_VALUES)]
