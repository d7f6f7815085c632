"""The documents in a scope, with their mentions: what every analysis starts from."""

import re
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import ArrayLike

from clew.core.cache import hold, remember
from clew.core.counting import counted_mentions, find_doubtful, repeated_text, withhold
from clew.core.cypher.columns import find_lists
from clew.core.cypher.corpus import ResultRows, check_currency, spread
from clew.core.filters import dated, holding, in_scope, queried
from clew.core.lookup import find_name
from clew.core.passage_filters import NO_KEYS, Passages, is_among, matching, naming
from clew.core.redirects import current_ids, decided_rows
from clew.core.repeats import NO_REPEATS, Repeats
from clew.core.row_copies import count_once, with_copies
from clew.core.scope import Scope
from clew.core.search.fields import Finder
from clew.core.succession import Lines, find_lines, successions
from clew.core.terms.phrase_ids import documents_saying, phrase_searches
from clew.storage.recovery import UNDIVIDED
from graph.cache.attribute_table import read_attribute_table
from graph.cache.layout import Layout, read_layout
from graph.cache.snapshot import Snapshot, find_rows, read_snapshot
from graph.console import QueryResult, run_read_only
from graph.db.schema import read_marker
from graph.db.store import Store
from graph.model.documents import make_id
from graph.model.errors import RefusedError
from graph.read.sources import read_unfinished
from graph.saved.annotations import read_ids
from graph.saved.links import read_links
from graph.saved.sets import list_sets, read_set
from graph.saved.vouching import read_vouched, read_vouching_stamp

T = TypeVar("T")
_SHARED = {"shared": True}
_MAX_CYPHER_ROWS = 2_000_000
# People's work changes without a new revision, so a query that names it is run each time.
PEOPLES_WORK = re.compile(
    r"\b(Bundle|Chain|HAS|LINKED|NamedSet|SavedQuery|Note|Mark|Finding|Clew\w*)\b"
)

UNFINISHED = (
    "A load is under way or was interrupted, so some documents may be missing. "
    "If it was interrupted, running the same load again brings them in."
)
CHANGING = "A change to this case has not ended, so some names may not be joined yet."


@dataclass(frozen=True, eq=False)
class Corpus:
    """`documents` and `entities` are the whole workspace's, so a row is the same in any scope.

    `included` marks the documents with a passage in the scope, `includes` tells which passages
    those are, and `mentions` holds the mentions in them that count. Of a row's or a
    message's copies, one is in.
    See `Snapshot` for the columns. With a `result`, `mentions` describes its rows, and
    only `snapshot.mentions` has places in the documents' texts.
    """

    store: Store = field(metadata=_SHARED)
    snapshot: Snapshot = field(metadata=_SHARED)
    edition: str
    scope: Scope
    included: np.ndarray
    mentions: pd.DataFrame
    notes: tuple[str, ...] = ()
    answer: QueryResult | None = None  # to the scope's query
    result: ResultRows | None = None  # if the scope's query is a relation: see `results`
    work: int = 0  # stands for the sets, read marks and other people's work that the scope uses
    # If the scope follows succession: for each earlier name's id, the id that has its mentions.
    followed: Mapping[str, str] = field(default_factory=dict)
    layout: Layout | None = field(default=None, metadata=_SHARED)  # what `snapshot` was made of
    # The included documents' passages that are not in the scope, as sorted `passage_keys`.
    left_out: np.ndarray = field(default_factory=NO_KEYS.copy)
    # The rows of the entities that neither the whole case nor a person confirms, in order,
    doubtful: np.ndarray = field(default_factory=NO_KEYS.copy)
    # and those of their mentions that would count otherwise.
    withheld: pd.DataFrame = field(default_factory=lambda: pd.DataFrame({"entity": NO_KEYS}))
    # The rows that are in the scope, and not included only because they are copies.
    spare: np.ndarray = field(default_factory=NO_KEYS.copy)

    @property
    def key(self) -> Hashable:
        return self.edition, self.scope, self.work

    @property
    def documents(self) -> pd.DataFrame:
        return self.snapshot.documents

    @property
    def entities(self) -> pd.DataFrame:
        return self.snapshot.entities

    @property
    def finder(self) -> Finder:
        """Searches the whole workspace."""

        def parties() -> pd.DataFrame:
            from clew.core.parties import find_parties  # which is built on this module

            return find_parties(self).table

        return Finder(self.store, self.snapshot, self.edition, parties)

    @property
    def all_attributes(self) -> pd.DataFrame:
        """The attributes of the whole workspace's documents: document, attribute, value."""

        def make() -> pd.DataFrame:
            return read_attribute_table(
                self.store, self.layout or read_layout(self.store), remember
            )

        return remember((self.edition.partition(" ")[0], "attributes"), make)

    @property
    def attributes(self) -> pd.DataFrame:
        """Those of the documents in the scope."""
        table = self.all_attributes
        if self.included.all():
            return table
        return self.remember("attributes", lambda: table[self.included[table["document"]]])

    @property
    def repeats(self) -> Repeats:
        """The text that does not count because another document in the scope has it."""
        if self.scope.all_zones or self.snapshot.sentences.empty:
            return NO_REPEATS
        passages = hash((self.included.tobytes(), self.left_out.tobytes()))
        return remember(
            (self.edition, "repeats", passages),
            lambda: repeated_text(self.snapshot, self.included, self.left_out),
        )

    def includes(self, document: ArrayLike, passage: ArrayLike) -> np.ndarray:
        """Whether each passage is in the scope. Passage -1 stands for any of the document's."""
        return self.included[np.asarray(document)] & ~is_among(document, passage, self.left_out)

    def remember(self, what: Hashable, make: Callable[[], T]) -> T:
        return remember((self.key, what), make)

    def document_rows(self, ids: object) -> np.ndarray:
        """The row of each id, or -1."""
        known = pa.table({"id": self.documents["id"].array})["id"]
        return find_rows(known, ids, in_order=not self.result or self.result.real == len(known))


def load_corpus(store: Store, scope: Scope | None = None) -> Corpus:
    """The corpus at the current revision. It stays the same while a load is under way."""
    scope = scope or Scope()
    marker = read_marker(store)
    edition = f"{marker.edition}{'+' * marker.unresolved}"

    def make(earlier: Corpus | None) -> Corpus:
        layout = read_layout(store, earlier.layout if earlier else None)
        snapshot = read_snapshot(store, marker, layout)
        pa.default_memory_pool().release_unused()
        notes = (UNFINISHED,) if read_unfinished(store) else (CHANGING,) * marker.unresolved
        notes += (UNDIVIDED,) * marker.undivided
        everything = count_once(snapshot, np.ones(len(snapshot.documents), dtype=bool))
        read = Corpus(
            store, snapshot, edition, Scope(), everything, snapshot.mentions, notes, layout=layout
        )
        read = replace(read, spare=np.flatnonzero(~everything))
        mentions = _counted(read)
        if len(doubtful := find_doubtful(snapshot, mentions)):
            doubtful = np.setdiff1d(doubtful, decided_rows(read))
        return _counting(read, mentions, doubtful)

    whole = _with_vouched(hold(store, edition, make))
    if scope == Scope():
        return whole
    members = frozenset(id for name in scope.sets for id in find_set(store, name))
    answer = (
        _ask(store, scope.cypher) if scope.cypher and PEOPLES_WORK.search(scope.cypher) else None
    )
    read = read_ids(store) if scope.reading else None
    pairs = successions(read_links(store)) if scope.follow_succession else None
    ties = scope.cypher and marker.ties  # they are written after the revision that they follow
    links = read_links(store) if scope.within else None  # one may say where a payer is based
    work = hash((members, read, answer and repr(answer.rows), pairs, whole.work, ties, links))

    def narrow() -> Corpus:
        if pairs is None:
            return _narrow(whole, scope, work, members, answer, None)
        lines = remember((edition, "lines", pairs), lambda: find_lines(whole.snapshot, pairs))
        return _follow(_narrow(whole, scope, work, members, answer, lines), lines)

    return remember((edition, scope, work), narrow)


def admit(corpus: Corpus, rows: ArrayLike | None = None) -> Corpus:
    """The corpus in which these entities count though they are doubtful. By default all do."""
    rest = NO_KEYS if rows is None else np.setdiff1d(corpus.doubtful, rows)
    if len(rest) == len(corpus.doubtful) or corpus.result:
        return corpus
    work = hash((corpus.work, rest.tobytes()))

    def make() -> Corpus:
        return _counting(replace(corpus, work=work), _counted(corpus), rest)

    return corpus.remember(("admitting", work), make)


def _counted(corpus: Corpus) -> pd.DataFrame:
    return counted_mentions(
        corpus.snapshot, corpus.scope, corpus.included, corpus.left_out, corpus.repeats
    )


def _counting(corpus: Corpus, counted: pd.DataFrame, doubtful: np.ndarray) -> Corpus:
    mentions, withheld = withhold(counted, doubtful)
    return replace(corpus, mentions=mentions, withheld=withheld, doubtful=doubtful)


def _with_vouched(whole: Corpus) -> Corpus:
    """Links and sets confirm the names in them, and change without a new revision."""
    if not len(whole.doubtful) or not (stamp := read_vouching_stamp(whole.store)):
        return whole

    def make() -> np.ndarray:
        ids = current_ids(whole, read_vouched(whole.store)).values()
        return whole.doubtful[whole.entities["id"].iloc[whole.doubtful].isin(ids).to_numpy()]

    return admit(whole, whole.remember(("vouched", stamp), make))


def find_set(store: Store, name: str) -> tuple[str, ...]:
    """The ids of a named set's members, as they were saved."""
    return read_set(store, name) or read_set(store, find_name(name, list_sets(store), "set")) or ()


def _ask(store: Store, query: str) -> QueryResult:
    answer = run_read_only(store, query, max_rows=_MAX_CYPHER_ROWS, max_bytes=2**30)
    if answer.truncated:
        raise RefusedError("The query returns too much for a scope. Return ids only, as in d.id.")
    return answer


def _narrow(
    whole: Corpus,
    scope: Scope,
    work: int,
    members: frozenset[str],
    answer: QueryResult | None,
    lines: Lines | None,
) -> Corpus:
    store, snapshot = whole.store, whole.snapshot
    wanted = [
        set(current_ids(whole, ids).values())
        for ids in (members, {*scope.entities, *scope.documents})
        if ids
    ]
    rest = replace(scope, cypher=None, sets=(), entities=(), documents=(), mentioning=())
    rest = replace(rest, all_zones=False, follow_succession=False, within=())
    wanted += [{id} for id in scope.mentioning]
    if lines:
        wanted = [lines.widen(ids) for ids in wanted]
    answer = answer or (_ask(store, scope.cypher) if scope.cypher else None)
    narrowed = replace(whole, scope=scope, work=work, answer=answer, spare=NO_KEYS)
    if answer and (lists := find_lists(answer, snapshot)):
        wanted = [ids | documents_saying(store, ids) for ids in wanted]
        extended, result = spread(answer, lists, snapshot)
        check_currency(str(scope.cypher), result, snapshot)
        if not rest.bounds:  # a query may return currencies that no document has
            rest = replace(rest, currency=None, rates=())
        return _of_result(whole, narrowed, extended, result, rest, wanted)
    rest = replace(rest, matching=None, said=None)
    included = in_scope(whole.finder, rest, lambda: whole.attributes)
    if answer:
        passed, named = queried(snapshot, answer)
        included &= passed
        wanted += [named] if named and (snapshot.documents["passages"] > 1).any() else []
    kept = _passages(whole, scope, included, wanted)
    once = count_once(snapshot, kept.documents)
    narrowed = replace(narrowed, spare=np.flatnonzero(kept.documents & ~once))
    kept = replace(kept, documents=once)
    left_out = kept.left_out(snapshot)
    notes = (*whole.notes, *kept.notes)
    narrowed = replace(narrowed, included=kept.documents, left_out=left_out, notes=notes)
    return _counting(narrowed, _counted(narrowed), whole.doubtful)


def _passages(whole: Corpus, scope: Scope, among: np.ndarray, wanted: list[set[str]]) -> Passages:
    """Those that hold a member of each set of ids, and match the scope's searches."""
    snapshot, kept = whole.snapshot, Passages(among)
    if scope.within:
        kept &= _within(whole, scope)
    for ids in wanted:
        held = naming(snapshot, snapshot.mentions if scope.all_zones else whole.mentions, ids)
        held = replace(held, documents=with_copies(snapshot, held.documents))
        others = ids.difference(snapshot.entities["id"][snapshot.entities["id"].isin(ids)])
        if others:
            held |= Passages(holding(snapshot, others, lambda: whole.attributes))
        if phrase_searches(others):
            held |= _saying(whole, scope, among, others)
        kept &= held
    for query, own_words in ((scope.matching, False), (scope.said, True)):
        if query:
            kept &= matching(whole.finder, query, kept.documents, own_words=own_words)
    return kept


def _within(whole: Corpus, scope: Scope) -> Passages:
    from clew.core.places.areas import passages_within  # which is built on this module

    return passages_within(whole, scope.within, all_zones=scope.all_zones)


def _saying(whole: Corpus, scope: Scope, among: np.ndarray, ids: set[str]) -> Passages:
    """Those whose counted text has a key phrase. A search, which is looser, finds what to read."""
    from clew.core.terms.phrases import passages_saying  # which is built on this module

    once = count_once(whole.snapshot, among)
    likely = once & np.any([whole.finder.matching(one) for one in phrase_searches(ids)], axis=0)
    counted = replace(whole, scope=Scope(all_zones=scope.all_zones), included=once)
    some = passages_saying(counted, ids, np.flatnonzero(likely))
    documents, sizes = np.zeros_like(among), whole.documents["passages"].to_numpy()
    documents[list(some)] = True
    some = {row: own for row, own in some.items() if sizes[row] > 1}
    return Passages(with_copies(whole.snapshot, documents), some)


def _follow(corpus: Corpus, lines: Lines) -> Corpus:
    corpus = replace(corpus, notes=(*corpus.notes, *lines.notes))
    if not lines.latest:
        return corpus
    edition = f"{corpus.edition} {make_id(repr(sorted(lines.latest.items())))}"
    snapshot = remember((edition, "snapshot"), lambda: lines.apply_to(corpus.snapshot))
    everything, result = corpus.mentions is corpus.snapshot.mentions, corpus.result
    return replace(
        corpus,
        snapshot=snapshot,
        edition=edition,
        mentions=snapshot.mentions if everything else lines.apply(corpus.mentions),
        result=result and replace(result, mentions=lines.apply(result.mentions)),
        followed=lines.latest,
    )


def _of_result(
    base: Corpus,
    narrowed: Corpus,
    snapshot: Snapshot,
    result: ResultRows,
    rest: Scope,
    wanted: list[set[str]],
) -> Corpus:
    """Dates and members filter the result's rows. The other filters need a row's document."""
    rows, mentions, notes = result.rows, result.mentions, base.notes
    document = rows["document"].to_numpy()
    kept = dated(rows, rest) if rest.since or rest.until else np.ones(len(rows), dtype=bool)
    if (rest := replace(rest, since=None, until=None)) != Scope() or narrowed.scope.within:
        passed = np.ones(len(snapshot.documents), dtype=bool)
        passed[: result.real] = in_scope(base.finder, rest, lambda: base.attributes)
        if narrowed.scope.within:
            passed[: result.real] &= _within(base, narrowed.scope).documents
        kept &= passed[document]
        if len(passed) > result.real:
            notes += ("Only dates and sets filter the query's rows that name no document.",)
    for ids in wanted:
        others = {id for id in ids if id.startswith(("document:", "attribute:"))}
        others |= set(snapshot.documents["id"][snapshot.documents["id"].isin(ids)])
        holds = holding(snapshot, others, lambda: base.attributes)[document]
        named = snapshot.entities["id"].isin(ids).to_numpy()
        holds[mentions["sentence"][named[mentions["entity"]]]] = True
        kept &= holds
    if len(snapshot.documents) > result.real:
        notes += ("A row of the query that names no document counts as one.",)
    included = np.zeros(len(snapshot.documents), dtype=bool)
    included[document[kept]] = True
    included = count_once(snapshot, included)
    kept &= included[document]
    return replace(
        narrowed,
        snapshot=snapshot,
        edition=f"{base.edition} {make_id(str(narrowed.scope.cypher), str(narrowed.work))}",
        included=included,
        mentions=mentions[kept[mentions["sentence"]]].reset_index(drop=True),
        withheld=mentions[:0],  # what a query returns counts
        notes=notes,
        result=result,
    )
