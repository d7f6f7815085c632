"""What a network's nodes are: type, name, dates, users' columns, and what they have through links.

Values here are by item (see `nodes`), for the whole scope.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from clew.core.attribute_values import (
    Column,
    Values,
    first_moments,
    inherit,
    make_values,
    one_each,
    read_column,
    split_lists,
    years_of,
)
from clew.core.cache import remember
from clew.core.corpus import Corpus
from clew.core.currencies import Amounts, in_one_currency
from clew.core.meetings import entity_rows
from clew.core.weights import document_amounts
from clew.features.grid.analysis.model import DOCUMENT, Attribute, Offer
from clew.features.grid.analysis.nodes import holdings, list_items, plural
from graph.read.networks import read_entity_attributes


def basic_offers(corpus: Corpus, types: tuple[str, ...]) -> Iterator[Offer]:
    """Dates and weights are on offer if the workspace has any, so a layout works in any scope."""
    items = list_items(corpus)
    entities = tuple(type for type in types if type != DOCUMENT)
    basic = partial(Attribute, origin="basic")

    def text(array: pd.Index | pd.Categorical) -> Values:
        return Values(np.arange(len(items)), array.to_numpy(dtype=object), "text")

    def roles() -> Values:
        role = items.held["role"].to_numpy(dtype=object)
        return make_values(items.held["item"].to_numpy(), role, "text")

    def collections() -> Values:
        held = corpus.snapshot.collections
        own = make_values(held["document"].to_numpy(), held["collection"].to_numpy(object), "text")
        theirs = inherit(own, *holdings(corpus), main=False)
        return make_values(np.r_[own.node, theirs.node], np.r_[own.value, theirs.value], "text")

    def years() -> Values:
        rows = _occasions(corpus)
        return make_values(rows["item"].to_numpy(), years_of(rows["date"].to_numpy()), "number")

    def extreme(how: str, *, year: bool = False) -> Values:
        rows = _occasions(corpus)
        if how == "middle":  # of an even number, the earlier: a date on which there is a document
            rows = rows.dropna(subset="date").sort_values("date")
            each = rows.groupby("item")["date"]
            rows, how = rows[each.cumcount() == (each.transform("size") - 1) // 2], "min"
        dates = rows.groupby("item")["date"].agg(how).reindex(range(len(items)))
        moments = dates.to_numpy(dtype="datetime64[s]")
        return one_each(years_of(moments) if year else moments)

    def weights() -> Values:
        sums = _occasions(corpus).groupby("item")["weight"].sum(min_count=1)
        return one_each(sums.reindex(range(len(items))).to_numpy())

    yield Offer(basic("type", "Type", "text"), lambda: text(items.types))
    yield Offer(basic("name", "Name", "text"), lambda: text(items.names))
    tables = [corpus.documents, *([corpus.result.rows] if corpus.result else [])]
    if any(table["date"].notna().any() for table in tables):
        first, last = partial(extreme, "min"), partial(extreme, "max")
        yield Offer(basic("date", "Date", "date"), first)
        yield Offer(basic("year", "Year", "number"), partial(first, year=True))
        if entities:
            dated = partial(Attribute, types=entities, origin="measure")
            yield Offer(dated("first date", "First date", "date"), first)
            yield Offer(dated("last date", "Last date", "date"), last)
            yield Offer(dated("first year", "First year", "number"), partial(first, year=True))
            yield Offer(dated("last year", "Last year", "number"), partial(last, year=True))
            middle = partial(extreme, "middle")
            yield Offer(dated("middle date", "Middle date", "date"), middle)
            yield Offer(dated("middle year", "Middle year", "number"), partial(middle, year=True))
            yield Offer(dated("years", "Each year it appears in", "number", True), years)
    if any(table["weight"].notna().any() for table in tables):
        label, amounts = "Total weight" if entities else "Weight", _amounts(corpus)
        if amounts.without:
            label += f", {amounts.currency} only" * bool(amounts.currency)
            label += f", without {' or '.join(amounts.without)}"
        elif amounts.left_out.any():
            label += f", {amounts.currency or 'no currency'} only"
        elif amounts.currency:
            label += f", {amounts.currency}"
        yield Offer(basic("weight", label, "number"), weights)
    held = corpus.snapshot.collections
    several = held["collection"].nunique() > 1 if entities else held["document"].duplicated().any()
    yield Offer(basic("collection", "Collection", "text", bool(several)), collections)
    if entities and len(items.held["role"].cat.categories):
        several = items.held[["item", "role"]].dropna().drop_duplicates()["item"].duplicated().any()
        yield Offer(basic("role", "Role", "text", bool(several), entities), roles)


def column_offers(corpus: Corpus, types: tuple[str, ...]) -> Iterator[Offer]:
    """Users' columns and entities' attributes. Where both have a name, it is one attribute."""
    items = list_items(corpus)
    for name, column in _columns(corpus).items():
        having = tuple(type for type in items.types_of(column.node) if type in types)
        if having:
            label = name + f" ({column.unread:,} unreadable)" * bool(column.unread)
            own = Attribute(name, label, column.kind, column.several, having)
            yield Offer(own, partial(_values, column))
            if own.kind == "text":
                each = replace(own, name=f"each:{name}", label=f"{name}, each item", several=True)
                each = replace(each, listed=column.listing)
                yield Offer(each, partial(_each_item, column))


def related_offers(corpus: Corpus, types: tuple[str, ...]) -> Iterator[Offer]:
    """The entities that a document names, and the columns of an entity's documents."""
    items = list_items(corpus)
    related = partial(Attribute, origin="related")

    def named(type: str, role: str | None) -> Values:
        held = items.held
        held = held[held["role"] == role if role else items.of_types([type])[held["item"]]]
        names = items.names[held["item"]].to_numpy(dtype=object)
        return make_values(held["document"].to_numpy(), names, "text")

    def inherited(column: Column, main: bool) -> Values:
        return inherit(column.values, *holdings(corpus), main=main)

    if DOCUMENT in types:
        for type in items.types.categories.drop(DOCUMENT):
            one = related(f"mentioned:{type}", f"{plural(type)} named", "text", True, (DOCUMENT,))
            yield Offer(one, partial(named, type, None))
        for role in items.held["role"].cat.categories:
            several = bool(items.held["document"][items.held["role"] == role].duplicated().any())
            one = related(f"role:{role}", role, "text", several, (DOCUMENT,))
            yield Offer(one, partial(named, "", role))
    if entities := tuple(type for type in types if type != DOCUMENT):
        for name, column in _columns(corpus).items():
            if DOCUMENT in items.types_of(column.node[:1]):  # documents come first
                kind, through = column.kind, partial(related, listed=column.repeating)
                one = through(f"main:{name}", f"{name}, commonest", kind, False, entities)
                yield Offer(one, partial(inherited, column, True))
                one = through(f"any:{name}", f"{name}, of each document", kind, True, entities)
                yield Offer(one, partial(inherited, column, False))


def category_columns(corpus: Corpus, most: int) -> list[str]:
    """The columns of text that have no more than so many values."""
    columns = _columns(corpus).items()
    return [name for name, one in columns if one.kind == "text" and len(one.found) <= most]


def _values(column: Column) -> Values:
    return column.values


def _each_item(column: Column) -> Values:
    return split_lists(column.values)


def _columns(corpus: Corpus) -> dict[str, Column]:
    """Of the whole workspace, so that a column is of one kind in every scope."""

    def make() -> dict[str, Column]:
        own = corpus.all_attributes
        facts = read_entity_attributes(corpus.store).to_pandas()
        rows = entity_rows(corpus, facts.pop("id"))
        facts = facts.assign(document=len(corpus.documents) + rows)[rows >= 0]
        table = pd.concat([own, facts]) if len(facts) else own
        columns = {
            str(name): read_column(cells["document"].to_numpy(dtype=np.int64), cells["value"])
            for name, cells in table.groupby("attribute", observed=True)
        }
        return dict(sorted(columns.items(), key=lambda item: (item[0].casefold(), item[0])))

    return remember((corpus.edition, "typed columns"), make)


def _amounts(corpus: Corpus) -> Amounts:
    """Of the documents, and after them of a query's rows."""

    def make() -> Amounts:
        table, among = corpus.documents, np.flatnonzero(corpus.included)
        if not corpus.result:
            return document_amounts(corpus, among)
        among = np.r_[among, len(table) + corpus.mentions["sentence"].to_numpy()]
        table = pd.concat([table, corpus.result.rows])
        return in_one_currency(corpus.scope, table["weight"], table["currency"], among)

    return corpus.remember("grid amounts", make)


def _occasions(corpus: Corpus) -> pd.DataFrame:
    """item, date, weight: each document's own, and an entity's for each document or query's row."""

    def make() -> pd.DataFrame:
        table = corpus.documents
        own = np.arange(len(table))
        item, row = holdings(corpus)
        if corpus.result:
            rows = corpus.mentions[["entity", "sentence"]].drop_duplicates()
            item = list_items(corpus).of_entity[rows["entity"]]
            row = len(table) + rows["sentence"].to_numpy()
            item, row = item[item >= len(own)], row[item >= len(own)]
            table = pd.concat([table, corpus.result.rows])
        row = np.r_[own, row]
        dates, weights = first_moments(table["date"]), _amounts(corpus).values
        return pd.DataFrame({"item": np.r_[own, item], "date": dates[row], "weight": weights[row]})

    return corpus.remember("occasions", make)
