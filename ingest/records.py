"""Cuts one text into records, whose `KEY: value` fields are mapped like columns."""

import re
from collections import Counter
from collections.abc import Iterator

from graph.model.documents import Document, make_id
from ingest.headers import FIELD, read_heading
from ingest.mapping import column_key
from ingest.source import Source
from ingest.tables.load import fits, row_reader
from ingest.tables.table import Row, Table

_BODY = "text"


def cut_records(text: str, pattern: str) -> tuple[str, list[str]]:
    """The text before the first line that matches, and the record that each such line starts."""
    starts = re.compile(pattern).search
    pieces: list[list[str]] = [[]]
    for line in text.split("\n"):
        if starts(line):
            pieces.append([])
        pieces[-1].append(line)
    before, *records = ("\n".join(lines).strip() for lines in pieces)
    return before, [record for record in records if record]


def record_documents(records: list[str], source: Source) -> Iterator[Document]:
    """A document for each record. One without fields is read as prose."""
    mapping = source.mapping
    keys = _shared_keys(records, {column_key(name) for name in mapping.named_columns()})
    parsed = [_fields(record, keys) for record in records]
    columns = list(dict.fromkeys(key for fields in parsed for key in fields))

    def rows() -> Iterator[Row]:
        for number, fields in enumerate(parsed, 1):
            yield number, [fields.get(column, "") for column in columns]

    table = Table(columns, rows, kind="record")
    if not keys or not fits(table, mapping):
        if mapping.named_columns():
            source.warn("its records have none of the mapped fields, and were read as prose")
        yield from _plain(records, source)
        return
    body = _BODY if sum(_BODY in fields for fields in parsed) * 2 > len(parsed) else None
    yield from row_reader(table, source, mapping, text=body).documents()


def _plain(records: list[str], source: Source) -> Iterator[Document]:
    seen: Counter[str] = Counter()
    for number, text in enumerate(records, 1):
        seen[text] += 1
        heading = read_heading(text, date_format=source.mapping.date_format, warn=source.warn)
        id_ = make_id(text) if seen[text] == 1 else make_id(text, str(seen[text]))
        yield Document(id_, text, kind="record", row=number, **heading._asdict())


def _shared_keys(records: list[str], named: set[str]) -> set[str]:
    """Keys that are mapped, in capitals or in most records, unlike a stray "He said:"."""
    counts: Counter[str] = Counter()
    for record in records:
        counts.update({match[1] for line in record.split("\n") if (match := FIELD.fullmatch(line))})
    return {
        key
        for key, count in counts.items()
        if column_key(key) in named or count * 2 > len(records) or (key.isupper() and count > 1)
    }


def _fields(record: str, keys: set[str]) -> dict[str, str]:
    """A field runs on to a blank line. What belongs to no field goes into the field `text`."""
    fields: dict[str, list[str]] = {}
    key = "record"  # the line that starts the record, unless that is a field
    for line in record.split("\n"):
        match = FIELD.fullmatch(line)
        if match and match[1] in keys:
            key, line = match[1], match[2]
        elif key == "record" and fields:
            key = _BODY
        elif not line and len("".join(fields.get(key, ()))) < 150:
            key = _BODY  # a long field, on the other hand, goes on to its next paragraph
        fields.setdefault(key, []).append(line)
    joined = {key: "\n".join(lines).strip() for key, lines in fields.items()}
    return {key: value for key, value in joined.items() if value or key != _BODY}
