"""Reads Parquet files, a batch of rows at a time."""

from collections.abc import Iterator

from graph.model.documents import Document
from graph.model.errors import UnreadableError
from ingest.source import Source
from ingest.tables.load import table_documents
from ingest.tables.spool import spooled
from ingest.tables.table import Row, Table, flatten

SUFFIXES = (".parquet",)
_BATCH_ROWS = 5000


def recognises(source: Source) -> bool:
    return source.head.startswith(b"PAR1\x15")


def read(source: Source) -> Iterator[Document]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(source.rewound())
    except pa.ArrowInvalid as error:
        raise UnreadableError(f"it is cut short or damaged ({error}). Get another copy") from error

    def names(field: pa.Field, prefix: str = "") -> list[str]:
        kind = field.type
        while pa.types.is_list(kind) or pa.types.is_large_list(kind):
            kind = kind.value_type
        (name,) = flatten({field.name: ""}, prefix)
        if pa.types.is_struct(kind):
            return [inner for child in kind for inner in names(child, f"{name}.")]
        return [name]

    columns = list(dict.fromkeys(name for field in file.schema_arrow for name in names(field)))

    def rows() -> Iterator[Row]:
        batches = file.iter_batches(_BATCH_ROWS, use_threads=False)
        for number, record in enumerate((r for batch in batches for r in batch.to_pylist()), 1):
            fields = flatten(record)
            if any(fields.values()):
                yield number, [fields.get(column, "") for column in columns]

    with spooled(rows(), source.services.heartbeat) as again:
        yield from table_documents(Table(columns, again), source)
