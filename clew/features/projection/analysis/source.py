"""Says which table to project, and lists those that a corpus offers."""

import json
from dataclasses import dataclass
from typing import Literal, get_args

from clew.core.corpus import Corpus
from clew.core.domains import QUANTITIES, default_domains, entity_domains
from graph.model.errors import RefusedError

Kind = Literal["entities", "topics", "partners", "records", "query", "file"]
KINDS: tuple[Kind, ...] = get_args(Kind)
ROW_KINDS = ("row", "record")
_TEXTS_FOR_TOPICS = 4


@dataclass(frozen=True)
class TableSource:
    """`key` is the same as one string, for settings and addresses, and `parse` reads it back.

    entities: documents by entities, of the domain `by` or else of all types but dates and money
    topics: documents by topics, `by` of them or else a number that suits the corpus
    partners: the domain `of` by the domain `by`, or else by those types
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
        return {
            "entities": f"Documents by {by or 'entities'}",
            "topics": "Documents by topics",
            "partners": f"{of} by {by or 'partners'}",
            "records": f"Records of {self.of} by columns" if of else "Records by columns",
            "query": "The query's result",
            "file": self.by,
        }[self.kind]


def list_sources(corpus: Corpus) -> list[TableSource]:
    """The tables that the scope can give, the likeliest first. Kept files come last."""
    from clew.features.projection.analysis.files import list_files

    return [
        *corpus.remember("table sources", lambda: _in(corpus)),
        *list_files(corpus.store.folder),
    ]


def _in(corpus: Corpus) -> list[TableSource]:
    is_row = corpus.documents["kind"].isin(ROW_KINDS).to_numpy()
    rows, texts = corpus.included & is_row, corpus.included & ~is_row
    domains = [domain for domain in entity_domains(corpus) if domain.size > 2]
    leading = default_domains(corpus)
    domains.sort(key=lambda domain: (domain not in leading, domain.key in QUANTITIES))
    partners = [TableSource("partners", domain.key) for domain in domains]
    documents, records = [], []
    if corpus.included.sum() > 1 and len(corpus.mentions):
        documents.append(TableSource("entities"))
    if corpus.included.sum() >= _TEXTS_FOR_TOPICS:
        documents.append(TableSource("topics"))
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
