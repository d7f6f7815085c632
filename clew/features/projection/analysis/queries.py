"""Reads a Cypher result as items by their partners, or by their columns. Every row counts."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from clew.core.corpus import Corpus
from clew.core.currencies import in_one_currency
from clew.core.cypher.columns import Column, read_column, reserved_columns
from clew.features.projection.analysis.columns import COLOUR_VALUES
from clew.features.projection.analysis.table import Points, make_points
from graph.console import QueryResult
from graph.console.forms import as_text


@dataclass(frozen=True, eq=False)
class Partnered:
    items: Points
    partners: Points
    cells: sparse.csr_array  # items by partners: how many rows, or their sum
    are_amounts: bool
    colours: pd.DataFrame  # the columns that have one value for each item
    notes: tuple[str, ...]


def read_relation(corpus: Corpus, answer: QueryResult, ignore: Collection[str]) -> Partnered | None:
    """None if the result has no column of partners: one in which an item has several names."""
    first, items, held = _read_items(corpus, answer)
    reserved = reserved_columns(answer).values()
    others = [name for name in answer.columns if name not in (first, *reserved, *ignore)]
    columns = [read_column(answer, name, corpus.snapshot) for name in others]
    varying = [column for column in columns if _varies(column, held)]
    if corpus.result and first in corpus.result.lists:
        lists = [column for column in columns if column.name in corpus.result.lists]
        is_plain = len(lists) == len(columns) and all(one.kind != "text" for one in lists)
        sides = [one for one in lists if is_plain or one in varying or one.name.lower() == "right"]
    else:
        sides = [one for one in varying if one.kind in ("entities", "documents")]
    if not sides:
        return None
    rest = [column for column in columns if column not in sides]
    numbers = [column.name for column in rest if column.kind == "numbers"]
    measure, sizes, notes = _measure(corpus, answer, numbers)
    if unused := [one.name for one in rest if one in varying and one.name != measure]:
        notes.append(f"Columns left out, since they vary within an item: {', '.join(unused)}.")
    cells = pd.concat([one.cells for one in sides]).drop_duplicates(["row", "id"])
    pairs = cells.merge(held, on="row")
    partners, codes = _points(pairs)
    places = pairs["item"].to_numpy(), codes
    matrix = sparse.csr_array((sizes[pairs["row"]], places), (len(items), len(partners)))
    matrix.eliminate_zeros()
    own = [one.name for one in rest if one not in varying and one.name != measure]
    colours = _by_item(answer, own, held).assign(Type=items.types)
    colours = colours.loc[:, (colours.dtypes == np.float64) | (colours.nunique() <= COLOUR_VALUES)]
    return Partnered(items, partners, matrix, bool(measure), colours, tuple(notes))


def read_items(corpus: Corpus, answer: QueryResult) -> tuple[Points, pd.DataFrame, list[str]]:
    """The items, their other columns as floats or as text, and notes."""
    first, items, held = _read_items(corpus, answer)
    notes = []
    if len(held) > len(items):
        notes.append(
            "An item with several rows has the mean of their numbers, and all their texts."
        )
    if not corpus.result and (lost := len(answer.rows) - held["row"].nunique()):
        notes.append(f"Rows left out, since they have no item: {lost:,}.")
    return items, _by_item(answer, [name for name in answer.columns if name != first], held), notes


def _read_items(corpus: Corpus, answer: QueryResult) -> tuple[str, Points, pd.DataFrame]:
    """The items' column, the items, and row and item for each of the rows in the scope."""
    reserved = reserved_columns(answer).values()
    first = answer.columns[0]
    if result := corpus.result:
        lefts = (name for name in result.lists if name.casefold() == "left")
        first = next(lefts, result.lists[0] if first in reserved else first)
    cells = read_column(answer, first, corpus.snapshot).cells.drop_duplicates(["row", "id"])
    if result:
        cells = cells[cells["row"].isin(result.rows["row"].iloc[corpus.mentions["sentence"]])]
    items, codes = _points(cells)
    return first, items, pd.DataFrame({"row": cells["row"].to_numpy(), "item": codes})


def _points(cells: pd.DataFrame) -> tuple[Points, np.ndarray]:
    codes, once = pd.factorize(cells["id"])[0], cells.drop_duplicates("id")
    return make_points(*(once[part].to_numpy(object) for part in ("id", "name", "type"))), codes


def _varies(column: Column, held: pd.DataFrame) -> bool:
    pairs = column.cells.merge(held, on="row").drop_duplicates(["item", "id"])
    return bool(pairs["item"].duplicated().any())


def _measure(
    corpus: Corpus, answer: QueryResult, numbers: list[str]
) -> tuple[str, np.ndarray, list[str]]:
    """The column that is added up, which is the weight or else the only one of numbers, if any;
    what each row adds; and notes."""
    name, result = reserved_columns(answer).get("weight", ""), corpus.result
    if name and result:
        windows = corpus.mentions["sentence"].unique()
        amounts = in_one_currency(
            corpus.scope, result.rows["weight"], result.rows["currency"], windows
        )
        sizes = np.bincount(result.rows["row"], np.nan_to_num(amounts.values), len(answer.rows))
        return name, sizes, [f"Cells are sums of {name}.", *amounts.notes]
    if name := name or (numbers[0] if len(numbers) == 1 else ""):
        cells = _cells(answer, name)
        if cells.dtype.kind == "f":
            return name, cells.fillna(0).to_numpy(), [f"Cells are sums of {name}."]
    return "", np.ones(len(answer.rows)), ["Cells count the query's rows."]


def _cells(answer: QueryResult, name: str) -> pd.Series:
    at = answer.columns.index(name)
    values = [row[at] for row in answer.rows]
    if all(value is None or isinstance(value, int | float) for value in values):
        return pd.Series(values, dtype=float).where(np.isfinite)
    return pd.Series([as_text(value) or None for value in values], dtype=str)


def _by_item(answer: QueryResult, names: list[str], held: pd.DataFrame) -> pd.DataFrame:
    frame = pd.DataFrame(index=range(held["item"].nunique()))
    for name in names:
        cells = held.assign(cell=_cells(answer, name).iloc[held["row"]].array).dropna()
        if cells["cell"].dtype.kind == "f":
            frame[name] = cells.groupby("item")["cell"].mean()
        else:
            texts = cells.drop_duplicates(["item", "cell"]).set_index("item")["cell"]
            frame[name] = texts if texts.index.is_unique else texts.groupby("item").agg("; ".join)
    return frame
