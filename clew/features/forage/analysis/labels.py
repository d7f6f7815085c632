"""The ids and names of an index's documents or terms, kept as Arrow arrays.

As Python lists and a dict, a million of them take 300 MB, and pandas is slow at single look-ups.
"""

from bisect import bisect_left

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc


class Labels:
    def __init__(self, ids: pd.Series, names: pd.Series) -> None:
        self._ids, self._names = _strings(ids), _strings(names)
        self._by_id = pc.sort_indices(self._ids).to_numpy()

    def id(self, place: int) -> str:
        return str(self._ids[place].as_py())

    def name(self, place: int) -> str:
        return self._names[place].as_py() or ""

    def place(self, id: str) -> int | None:
        # Arrow sorts by UTF-8 bytes, which is Python's order of code points.
        rank = bisect_left(self._by_id, id, key=self.id)
        if rank < len(self._by_id) and self.id(self._by_id[rank]) == id:
            return int(self._by_id[rank])
        return None


def _strings(column: pd.Series) -> pa.Array:
    found = pa.array(column.astype("string[pyarrow]"))
    return found.combine_chunks() if isinstance(found, pa.ChunkedArray) else found
