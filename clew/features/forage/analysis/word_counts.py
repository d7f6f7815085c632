"""Counts the words of every passage, and keeps the counts on disk by part."""

import json
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from scipy import sparse

from clew.core.cache import remember
from clew.core.corpus import Corpus
from clew.core.passage_filters import NO_KEYS
from clew.core.repeats import Repeats
from clew.core.saved_work import frozen
from clew.core.scope import Scope
from clew.core.terms.texts import Passage, Repeated, read_passages, repeats_by_id
from clew.core.terms.words import split_words, stem_words
from clew.features.forage.analysis.passages import Part, describe
from graph.cache import parts
from graph.db.store import Store
from graph.model.documents import make_id

Progress = Callable[[int, int], object]  # parts done, and parts in all

_VERSION = "v2"


@dataclass(frozen=True, eq=False)
class Words:
    """`counts` has a row for each passage of the workspace, and a column for each stem."""

    counts: sparse.csr_array
    firsts: np.ndarray  # the row of each document's first passage
    stems: pd.Series  # sorted
    names: pd.Series  # each stem's commonest spelling
    stopped: frozenset[str]  # the stop words that the documents use
    parts: dict[int, Part]  # the passages of long documents, by row


def skipped_repeats(corpus: Corpus) -> Repeats:
    """A short near-copy keeps its words. It is folded away, yet must teach when it is marked."""
    table, documents = corpus.repeats.table, corpus.documents
    group, own = documents["original"].to_numpy(), table["document"].to_numpy()
    folded = (group[own] == group[table["original"]]) & (documents["passages"].to_numpy()[own] == 1)
    return Repeats(table[~folded])


def count_words(corpus: Corpus, progress: Progress | None = None) -> Words:
    """Titles count as text. Only parts that changed since they were last counted are read.

    So are the documents of which this scope counts other text than the whole case does.
    """
    everything = np.ones(len(corpus.documents), dtype=bool)
    whole = replace(corpus, scope=Scope(), work=0, included=everything, left_out=NO_KEYS)
    usual, own = (repeats_by_id(one, skipped_repeats(one).table) for one in (whole, corpus))
    differing = [id for id in usual.keys() | own.keys() if usual.get(id) != own.get(id)]
    again = np.zeros(len(everything), dtype=bool)
    again[corpus.document_rows(differing)] = True
    if corpus.scope.all_zones:
        again |= (corpus.documents["kind"] != "row").to_numpy()
    again &= corpus.included
    if not again.any():
        return remember(
            (corpus.edition, "foraging words"),
            lambda: _assemble(corpus, _tables(corpus.store, usual, progress)),
        )
    recounted = _count(corpus.store, corpus.documents[again], own, corpus.scope.all_zones)
    return _assemble(corpus, [*_tables(corpus.store, usual, progress), recounted])


def _tables(store: Store, repeated: Repeated, progress: Progress | None) -> list[pa.Table]:
    listed, tables = parts.list_parts(store), []
    for done, part in enumerate(listed):
        tables.append(_part(store, part, repeated))
        if progress:
            progress(done + 1, len(listed))
    return tables or [_tabulate([], {})]


def _assemble(corpus: Corpus, tables: list[pa.Table]) -> Words:
    """Of two tables that have a passage, the later holds."""
    spelt = pa.concat_tables([table.select(["word", "stem", "total"]) for table in tables])
    used = pc.not_equal(spelt["stem"], "")
    names = (
        spelt.filter(used)
        .group_by(["stem", "word"])
        .aggregate([("total", "sum")])
        .sort_by([("stem", "ascending"), ("total_sum", "descending"), ("word", "ascending")])
    )
    stems = names["stem"].unique()
    blocks, ids, described = [], [], {}
    numbers: list[np.ndarray] = []
    for table in tables:
        about = json.loads(table.schema.metadata[b"passages"])
        holders = table["passages"].combine_chunks()
        column = pc.index_in(table["stem"], stems).fill_null(0).to_numpy()
        place = holders.flatten().to_numpy(), column[pc.list_parent_indices(holders).to_numpy()]
        data = table["counts"].combine_chunks().flatten().to_numpy().astype(np.float32)
        before = sum(map(len, numbers))
        blocks.append(sparse.csr_array((data, place), shape=(len(about["ids"]), len(stems))))
        ids.append(pa.array(about["ids"], pa.string()))
        numbers.append(np.zeros(len(about["ids"]), dtype=np.int64))
        for at, *fields in about["parts"]:
            part = described[before + at] = Part(*frozen(fields))
            numbers[-1][at] = part.number
    # During a load, a part may lack a passage of the corpus. That one gets the empty last row.
    blocks.append(sparse.csr_array((1, len(stems)), dtype=np.float32))
    sizes = corpus.documents["passages"].to_numpy().astype(np.int64)
    firsts, number = np.cumsum(sizes) - sizes, np.concatenate(numbers)
    document = corpus.document_rows(pa.chunked_array(ids))
    found = np.flatnonzero(number < np.append(sizes, 0)[document])
    source = np.full(sizes.sum(), -1)
    np.maximum.at(source, firsts[document[found]] + number[found], found)
    source[source < 0] = len(number)
    long = np.flatnonzero(np.repeat(sizes > 1, sizes)).tolist()
    return Words(
        sparse.vstack(blocks, format="csr")[source],
        firsts,
        stems.to_pandas(),
        names["word"].take(pc.index_in(stems, names["stem"])).to_pandas(),
        frozenset(spelt["word"].filter(pc.invert(used)).to_pylist()),
        {row: described[source[row]] for row in long if source[row] in described},
    )


def _part(store: Store, part: parts.Part, repeated: Repeated) -> pa.Table:
    """A load into another part may make this one's text repeated, so that is in the file's name."""
    documents = parts.read_columns(store, part, "documents", "id", "title", "passages")
    ids = documents["id"].to_pylist() if repeated else ()
    stamp = make_id(part.stamp, repr([(id, repeated[id]) for id in ids if id in repeated]))
    path = store.folder / "cache" / f"{part.number}-words-{stamp}-{_VERSION}.parquet"
    with suppress(OSError, pa.ArrowException):
        return pq.ParquetFile(path).read()
    table = _count(store, documents.to_pandas(), repeated, all_zones=False)
    parts.save_table(table, path, replaces=f"{part.number}-words-*.parquet")
    return table


def _count(store: Store, documents: pd.DataFrame, repeated: Repeated, all_zones: bool) -> pa.Table:
    titles = dict(
        zip(documents["id"].tolist(), documents["title"].fillna("").tolist(), strict=True)
    )
    return _tabulate(read_passages(store, documents, repeated, all_zones=all_zones), titles)


def _tabulate(passages: Iterable[Passage], titles: dict[str, str]) -> pa.Table:
    """A row for each spelling. A stop word has no stem and no passages."""
    from spacy.lang.en.stop_words import STOP_WORDS

    ids: list[str] = []
    described = []

    def words_of(passage: Passage) -> list[str]:
        if passage.document.structure.passages:
            described.append([len(ids), *describe(passage)])
        ids.append(passage.document.id)
        title, text = "" if passage.number else titles[ids[-1]], passage.text
        return split_words(text if title in text else f"{title}\n{text}")

    split = pa.array(map(words_of, passages), pa.large_list(pa.string()))
    coded = split.flatten().dictionary_encode()
    words = coded.dictionary.to_pylist()
    stems = ["" if w in STOP_WORDS else s for w, s in zip(words, stem_words(words), strict=True)]
    word, passage = coded.indices.to_numpy(), pc.list_parent_indices(split).to_numpy()
    kept = np.array(list(map(bool, stems)), dtype=bool)[word]
    ones = np.ones(kept.sum(), dtype=np.int32)
    held = sparse.csr_array((ones, (word[kept], passage[kept])), shape=(len(words), len(ids)))
    starts = held.indptr.astype(np.int32)
    return pa.table(
        {
            "word": coded.dictionary,
            "stem": pa.array(stems, pa.string()),
            "total": np.bincount(word, minlength=len(words)),
            "passages": pa.ListArray.from_arrays(starts, held.indices.astype(np.int32)),
            "counts": pa.ListArray.from_arrays(starts, held.data),
        },
        metadata={"passages": json.dumps({"ids": ids, "parts": described})},
    )
