"""The first steps of an inquiry that starts from a search, a scope or some members."""

from collections.abc import Iterable

from clew.core.corpus import Corpus, load_corpus
from clew.core.redirects import current_ids
from clew.core.scope import Scope
from clew.core.search.results import Search, find, rank
from clew.features.forage.analysis.index import load_index
from clew.features.forage.analysis.passages import hit_ids, split_id
from clew.features.forage.analysis.steps import MAX_SEEDS, InquiryStep
from graph.model.errors import RefusedError


def first_steps(
    corpus: Corpus, start: Search | Scope | Iterable[str], *, source: str
) -> tuple[InquiryStep, ...]:
    """A search with filters starts from its best results, a scope from its query or documents."""
    if isinstance(start, Search):
        if start.query and start == Search(start.query):
            return (InquiryStep.search(start.query),)
        ids = hit_ids(corpus, rank(corpus, find(corpus, start))[:MAX_SEEDS].tolist(), start.query)
    elif isinstance(start, Scope):
        if start.cypher:
            return (InquiryStep.query(start.cypher),)
        found = load_corpus(corpus.store, start)
        ids = found.documents["id"][found.included].tolist()
    else:
        ids = _with_passages(corpus, list(start))
    return from_ids(corpus, ids, source=source)


def _with_passages(corpus: Corpus, ids: list[str]) -> list[str]:
    """Passages that `name_passages` numbered get their lasting ids."""
    if not any("#" in id for id in ids):
        return ids
    lasting = {f"{one.document}#{one.number}": one.id for one in load_index(corpus).parts.values()}
    return [lasting.get(id, id) for id in ids]


def from_ids(corpus: Corpus, ids: Iterable[str], *, source: str) -> tuple[InquiryStep, ...]:
    """Documents become seeds, entities are searched for, and attributes bring their documents."""
    now = [id.removeprefix("document:") for id in current_ids(corpus, ids).values()]
    if values := tuple(id for id in now if id.startswith("attribute:")):
        holders = load_corpus(corpus.store, Scope(entities=values))
        now += holders.documents["id"][holders.included].tolist()
    rows = corpus.document_rows([split_id(id)[0] for id in now])
    documents = [id for id, row in zip(now, rows, strict=True) if row >= 0 and corpus.included[row]]
    mentioned = corpus.entities["id"].iloc[corpus.mentions["entity"].unique()]
    entities = mentioned[mentioned.isin(now)].tolist()
    if not documents and not entities:
        raise RefusedError(f"No document or entity of {source} is in this scope.")
    steps = (
        InquiryStep.seed(entities, "terms", source=source),
        InquiryStep.seed(documents, source=source),
    )
    return tuple(one for one in steps if one.ids)
