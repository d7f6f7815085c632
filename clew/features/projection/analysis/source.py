"""Says which table to project, and lists those that a corpus offers."""

import hashlib
import json
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, get_args

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from clew.core.corpus import Corpus
from clew.core.domains import QUANTITIES, default_domains, entity_domains
from clew.core.ties import tied_roles
from clew.core.units import count_in_scope, is_divided
from graph.model.errors import ClewError, RefusedError
from graph.model.files import atomic_write
from graph.model.versions import check_format

Kind = Literal["entities", "passages", "topics", "meaning", "partners", "records", "query", "file"]
KINDS: tuple[Kind, ...] = get_args(Kind)
ROW_KINDS = ("row", "record")
OTHERS = "*others"  # as `by`: the usual attributes, but for those of the items' own domain
_TEXTS_FOR_TOPICS = 4
_TEXTS_FOR_MEANING = 100  # from which it is the default. Fewer have only a handful of themes.
FORMAT = 1
_FOLDER = "tables"


@dataclass(frozen=True)
class TableSource:
    """`key` is the same as one string, for settings and addresses, and `parse` reads it back.

    entities: documents by entities, of the domain `by` or else of all types but dates and money
    passages: the same, with an item for each passage
    topics: passages by topics, `by` of them or else a number that suits the corpus
    meaning: the same, by themes
    partners: the domain `of` by the domain `by`, by `OTHERS`, or else by those types
    records: rows by their columns, in the collection `of` or else in all
    query: the result of the scope's Cypher query
    file: the kept table with the hash `of`, which came from the file named `by`
    """

    kind: Kind
    of: str = ""
    by: str = ""
    ignore: tuple[str, ...] = ()  # columns that are kept out of the map, but can colour it

    @property
    def key(self) -> str:
        parts = [self.kind, self.of, self.by, *self.ignore]
        if not any(parts[1:]):
            return self.kind
        return json.dumps(parts, ensure_ascii=False, separators=(",", ":"))

    @staticmethod
    def parse(key: str) -> "TableSource":
        try:
            kind, of, by, *ignore = [key, "", ""] if key in KINDS else json.loads(key)
            if kind in KINDS and all(isinstance(part, str) for part in (of, by, *ignore)):
                return TableSource(kind, of, by, tuple(ignore))
        except (ValueError, TypeError, RecursionError):
            pass
        raise RefusedError(f'"{key[:80]}" is not a table that Clew can project. Choose another.')

    @property
    def label(self) -> str:
        of, by = self.of.removeprefix("role:"), self.by.removeprefix("role:")
        by = "" if by == OTHERS else by
        return {
            "entities": f"Documents by {by or 'entities'}",
            "passages": f"Passages by {by or 'entities'}",
            "topics": "Texts by topics",
            "meaning": "Texts by meaning",
            "partners": f"{of} by {by or 'partners'}",
            "records": f"Records of {self.of} by columns" if of else "Records by columns",
            "query": "The query's result",
            "file": self.by,
        }[self.kind]

    @property
    def titles(self) -> tuple[str, str]:
        """What the items are, and the attributes."""
        of, by = self.of.removeprefix("role:"), self.by.removeprefix("role:")
        by = "" if by == OTHERS else by
        return {
            "entities": ("Documents", by or "Entities"),
            "passages": ("Passages", by or "Entities"),
            "topics": ("Texts", "Topics"),
            "meaning": ("Texts", "Themes"),
            "partners": (of, by or "Partners"),
            "records": ("Records", "Columns"),
        }.get(self.kind, ("Items", "Attributes"))


def partners_of(corpus: Corpus, key: str) -> TableSource:
    """A payer is known by its payees, and the reverse. Others, by whatever else they meet."""
    for tie in tied_roles(corpus):
        for own, other in ((tie.source, tie.target), (tie.target, tie.source)):
            if key == f"role:{own}":
                return TableSource("partners", key, f"role:{other}")
    return TableSource("partners", key, OTHERS)


def list_sources(corpus: Corpus) -> list[TableSource]:
    """The tables that the scope can give, the likeliest first. Kept files come last."""

    return [
        *corpus.remember("table sources", lambda: _in(corpus)),
        *list_files(corpus.store.folder),
    ]


def suits_meaning(corpus: Corpus) -> bool:
    """Whether the table by meaning is the likeliest, if its index can be had."""
    kinds = [one.kind for one in list_sources(corpus)]
    of_texts = "meaning" in kinds and kinds[0] in ("passages", "entities", "topics")
    return of_texts and count_in_scope(corpus) >= _TEXTS_FOR_MEANING


def _in(corpus: Corpus) -> list[TableSource]:
    is_row = corpus.documents["kind"].isin(ROW_KINDS).to_numpy()
    rows, texts = corpus.included & is_row, corpus.included & ~is_row
    domains = [domain for domain in entity_domains(corpus) if domain.size > 2]
    leading = default_domains(corpus)
    domains.sort(key=lambda domain: (domain not in leading, domain.key in QUANTITIES))
    partners = [partners_of(corpus, domain.key) for domain in domains]
    documents, records = [], []
    if is_divided(corpus) and len(corpus.mentions):
        documents.append(TableSource("passages"))
    if corpus.included.sum() > 1 and len(corpus.mentions):
        documents.append(TableSource("entities"))
    if corpus.documents["passages"].to_numpy()[corpus.included].sum() >= _TEXTS_FOR_TOPICS:
        documents += [TableSource("topics"), TableSource("meaning")]
    if rows.sum() > 1:
        held = corpus.snapshot.collections
        counts = held["collection"][rows[held["document"]]].value_counts()
        names = [str(name) for name in counts.index[counts > 1]]
        records = [TableSource("records", name) for name in (names if len(names) > 1 else [""])]
    answer = corpus.answer
    query = [TableSource("query")] if answer and len(answer.columns) > 1 and answer.rows else []
    if texts.sum() >= rows.sum():
        return [*query, *documents, *partners, *records]
    return [*query, *(partners + records if partners else records), *documents]


def file_source(name: str, frame: pd.DataFrame) -> TableSource:
    digest = hashlib.sha256(json.dumps([name, list(frame.columns)]).encode())
    digest.update(pd.util.hash_pandas_object(frame, index=False).to_numpy().tobytes())
    return TableSource("file", digest.hexdigest()[:32], name)


def keep_table(folder: Path, name: str, frame: pd.DataFrame) -> TableSource:
    """`frame.attrs["notes"]` is kept with it."""
    source = file_source(name, frame)
    about = {"format": FORMAT, "name": name, "notes": list(frame.attrs.get("notes", ()))}
    table = pa.Table.from_pandas(frame, preserve_index=False)
    path = _path(folder, source)
    try:
        path.parent.mkdir(mode=0o700, exist_ok=True)
        with atomic_write(path) as draft:
            pq.write_table(table.replace_schema_metadata({"clew": json.dumps(about)}), draft)
    except OSError as error:
        raise ClewError(f"Cannot keep {name} in {path.parent}: {error}.") from error
    return source


def read_kept(folder: Path, source: TableSource) -> pd.DataFrame:
    try:
        table = pq.read_table(_path(folder, source))
        about = json.loads(table.schema.metadata[b"clew"])
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise RefusedError(
            f"The table {source.by} is missing from this workspace, or damaged. Upload it again."
        ) from error
    check_format(source.by, about["format"], FORMAT)
    frame = table.to_pandas()
    frame.attrs["notes"] = about["notes"]
    return frame


def drop_kept(folder: Path, source: TableSource) -> None:
    try:
        _path(folder, source).unlink(missing_ok=True)
    except OSError as error:
        raise ClewError(f"Cannot delete {source.by}: {error.strerror}.") from error


def list_files(folder: Path) -> list[TableSource]:
    """The latest first."""
    found = []
    for path in (folder / _FOLDER).glob("*.parquet"):
        with suppress(OSError, ValueError, KeyError, TypeError):
            name = json.loads(pq.read_schema(path).metadata[b"clew"])["name"]
            found.append((-path.stat().st_mtime, path.stem, name))
    return [TableSource("file", hash, name) for _, hash, name in sorted(found)]


def _path(folder: Path, source: TableSource) -> Path:
    if not re.fullmatch(r"[0-9a-f]{32}", source.of):  # it may come from an address
        raise RefusedError(f"{source.by} is not a table of this workspace. Upload it again.")
    return folder / _FOLDER / f"{source.of}.parquet"
