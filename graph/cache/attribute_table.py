"""Documents' attributes as one table, made of pieces that last as long as their parts."""

from collections.abc import Callable, Hashable
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from graph.cache.layout import Layout
from graph.cache.parts import Part, empty_table, read_attributes
from graph.db.store import Store

Keep = Callable[[Hashable, Callable[[], pa.Table]], pa.Table]


def read_attribute_table(store: Store, layout: Layout, keep: Keep) -> pd.DataFrame:
    """document, attribute, value (as text). `keep` may hand back what it made for the same key."""
    ids, numbers = layout.documents["id"], layout.documents["part"].to_numpy()
    order = np.argsort(numbers, kind="stable").astype(np.int32)
    numbers = numbers[order]
    pieces = [_piece(empty_table("attributes"), ids[:0])]

    def read(part: Part, rows: np.ndarray) -> pa.Table:
        return _piece(read_attributes(store, part), ids.take(rows))

    for part in layout.parts:
        ends = np.array([part.number, part.number + 1], dtype=numbers.dtype)
        rows = order[slice(*np.searchsorted(numbers, ends))]
        piece = keep(("attributes of", part), partial(read, part, rows))
        pieces.append(piece.set_column(0, "document", pa.array(rows[piece["document"].to_numpy()])))
    frame = pa.concat_tables(pieces).to_pandas()
    names = frame["attribute"].cat.categories.sort_values()
    return frame.assign(attribute=frame["attribute"].cat.reorder_categories(names))


def _piece(attributes: pa.Table, ids: pa.ChunkedArray) -> pa.Table:
    """`document` counts within the part, by id, so no change to another part moves it."""
    places = pc.index_in(attributes["id"].cast(ids.type), ids)
    found = attributes.set_column(0, "document", places).drop_null()
    return pa.table(
        {
            "document": found["document"],
            "attribute": found["attribute"].combine_chunks().dictionary_encode(),
            "value": found["value"].cast(pa.large_string()),  # which pandas can share
        }
    )
