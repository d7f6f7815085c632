"""Counts the words of every document, and keeps the counts on disk by part."""

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from scipy import sparse

from clew.core.corpus import Corpus
from clew.core.terms.words import MAX_CHARACTERS, split_words, stem_words
from graph.cache.parts import Part, list_parts, read_columns, save_table
from graph.db.store import Store
from graph.read.documents import read_spans

Progress = Callable[[int, int], object]  # parts done, and parts in all

_VERSION = "v1"
_BATCH = 500


@dataclass(frozen=True, eq=False)
class Words:
    """`counts` has a row for each document of the workspace, and a column for each stem."""

    counts: sparse.csr_array
    stems: pd.Series  # sorted
    names: pd.Series  # each stem's commonest spelling
    stopped: frozenset[str]  # the stop words that the documents use
    cut: np.ndarray  # the rows of the documents that were too long to read whole


def count_words(corpus: Corpus, progress: Progress | None = None) -> Words:
    """Titles count as text. Only parts that changed since they were last counted are read."""
    parts, tables = list_parts(corpus.store), []
    for done, part in enumerate(parts):
        tables.append(_part(corpus.store, part))
        if progress:
            progress(done + 1, len(parts))
    tables = tables or [_count([], [])]
    spelt = pa.concat_tables([table.select(["word", "stem", "total"]) for table in tables])
    used = pc.not_equal(spelt["stem"], "")
    names = (
        spelt.filter(used)
        .group_by(["stem", "word"])
        .aggregate([("total", "sum")])
        .sort_by([("stem", "ascending"), ("total_sum", "descending"), ("word", "ascending")])
    )
    stems = names["stem"].unique()
    blocks, rows, cut = [], [], []
    for table in tables:
        about = json.loads(table.schema.metadata[b"documents"])
        holders = table["documents"].combine_chunks()
        column = pc.index_in(table["stem"], stems).fill_null(0).to_numpy()
        place = holders.flatten().to_numpy(), column[pc.list_parent_indices(holders).to_numpy()]
        data = table["counts"].combine_chunks().flatten().to_numpy().astype(np.float32)
        blocks.append(sparse.csr_array((data, place), shape=(len(about["ids"]), len(stems))))
        rows.append(pa.array(about["ids"], pa.string()))
        cut += about["cut"]
    # During a load, a part may lack a document of the corpus. That one gets the empty last row.
    blocks.append(sparse.csr_array((1, len(stems)), dtype=np.float32))
    found = corpus.document_rows(pa.chunked_array(rows))
    source = np.full(len(corpus.documents), len(found))
    source[found[found >= 0]] = np.flatnonzero(found >= 0)
    commonest = names["word"].take(pc.index_in(stems, names["stem"]))
    return Words(
        sparse.vstack(blocks, format="csr")[source],
        stems.to_pandas(),
        commonest.to_pandas(),
        frozenset(spelt["word"].filter(pc.invert(used)).to_pylist()),
        corpus.document_rows(cut),
    )


def _part(store: Store, part: Part) -> pa.Table:
    path = store.folder / "cache" / f"{part.number}-words-{part.stamp}-{_VERSION}.parquet"
    with suppress(OSError, pa.ArrowException):
        return pq.ParquetFile(path).read()
    ids, titles = read_columns(store, part, "documents", "id", "title").to_pydict().values()
    texts: dict[str, list[str]] = {}
    for start in range(0, len(ids), _BATCH):
        spans = dict.fromkeys(ids[start : start + _BATCH], ((0, MAX_CHARACTERS + 1),))
        texts |= read_spans(store, spans)
    read = [texts.pop(id, [""])[0] or "" for id in ids]
    table = _count(ids, list(zip(titles, read, strict=True)))
    save_table(table, path, replaces=f"{part.number}-words-*.parquet")
    return table


def _count(ids: list[str], documents: list[tuple[str | None, str]]) -> pa.Table:
    """A row for each spelling. A stop word has no stem and no documents."""
    from spacy.lang.en.stop_words import STOP_WORDS

    texts = (
        f"{title}\n{text}" if title and title not in text else text for title, text in documents
    )
    split = pa.array(map(split_words, texts), pa.large_list(pa.string()))
    coded = split.flatten().dictionary_encode()
    words = coded.dictionary.to_pylist()
    stems = ["" if w in STOP_WORDS else s for w, s in zip(words, stem_words(words), strict=True)]
    word, document = coded.indices.to_numpy(), pc.list_parent_indices(split).to_numpy()
    kept = np.array(list(map(bool, stems)), dtype=bool)[word]
    ones = np.ones(kept.sum(), dtype=np.int32)
    held = sparse.csr_array((ones, (word[kept], document[kept])), shape=(len(words), len(ids)))
    starts = held.indptr.astype(np.int32)
    cut = [id for id, (_, text) in zip(ids, documents, strict=True) if len(text) > MAX_CHARACTERS]
    return pa.table(
        {
            "word": coded.dictionary,
            "stem": pa.array(stems, pa.string()),
            "total": np.bincount(word, minlength=len(words)),
            "documents": pa.ListArray.from_arrays(starts, held.indices.astype(np.int32)),
            "counts": pa.ListArray.from_arrays(starts, held.data),
        },
        metadata={"documents": json.dumps({"ids": ids, "cut": cut})},
    )
