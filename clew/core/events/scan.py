"""Finds the reports in a scope's documents, and keeps them on disk for each part."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from clew.core.cache import remember
from clew.core.corpus import Corpus
from clew.loading.events import DESCRIBED, read_reports
from graph.cache.parts import Part, list_parts, read_columns, save_table
from graph.db.store import Store
from graph.model.events import Report

Progress = Callable[[int, int], object]  # told how many documents are done, and of how many

_VERSION = 16  # raise it when the rules find something else in the same text
_FEW = 500  # a scope with no more documents in a part reads only those
_STEP = 500  # documents between two reports of progress
_TYPES = {
    str: pa.string(),
    int: pa.int64(),
    bool: pa.bool_(),
    tuple[int, ...]: pa.list_(pa.int64()),
}
_SCHEMA = pa.schema(
    {"id": pa.string()} | {name: _TYPES[kind] for name, kind in Report.__annotations__.items()}
)


def scan(corpus: Corpus, progress: Progress | None = None) -> pa.Table:
    """The fields of `Report`, and `document`, a row of the corpus's documents."""
    store, tables = corpus.store, [_SCHEMA.empty_table()]
    done, total = 0, int(corpus.included.sum())

    def report(share: float) -> None:
        if progress:
            progress(done + int(share * wanted.sum()), total)

    parts = list_parts(store)
    described = [read_columns(store, part, "documents", *DESCRIBED) for part in parts]
    ids = pa.chunked_array([c for one in described for c in one["id"].chunks], pa.string())
    in_scope = np.append(corpus.included, False)[corpus.document_rows(ids.to_pandas())]
    for part, documents in zip(parts, described, strict=True):
        wanted, in_scope = np.split(in_scope, [len(documents)])
        if wanted.any():
            tables.append(_of_part(store, part, documents, wanted, report))
        done += int(wanted.sum())
    table = pa.concat_tables(tables)
    rows = corpus.document_rows(table["id"].to_pandas())
    table = table.drop_columns("id").append_column("document", pa.array(rows, pa.int64()))
    return table.filter(np.append(corpus.included, False)[rows])


def _of_part(
    store: Store,
    part: Part,
    documents: pa.Table,
    wanted: np.ndarray,
    report: Callable[[float], None],
) -> pa.Table:
    path = store.folder / "cache" / f"times-{part.number}-{part.stamp}-v{_VERSION}.parquet"

    def whole() -> pa.Table:
        with suppress(OSError, pa.ArrowException):
            return pq.ParquetFile(path).read()
        table = _read(store, part, documents, report)
        save_table(table, path, replaces=f"times-{part.number}-*.parquet")
        return table

    if wanted.sum() <= _FEW < len(wanted) / 2 and not path.exists():
        return _read(store, part, documents.filter(wanted), report)
    return remember(path, whole)


def _read(
    store: Store, part: Part, documents: pa.Table, report: Callable[[float], None]
) -> pa.Table:
    rows = []
    for n, (id, found) in enumerate(read_reports(store, part, documents)):
        if n % _STEP == 0:
            report(n / len(documents))
        rows += [(id, *one) for one in found]
    if not rows:
        return _SCHEMA.empty_table()
    return pa.table([list(column) for column in zip(*rows, strict=True)], schema=_SCHEMA)
