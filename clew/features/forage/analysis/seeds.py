"""The first steps of an inquiry that starts from a search, a set, a lead or a Cypher query."""

from collections.abc import Iterable

from clew.core.corpus import Corpus, load_corpus
from clew.core.redirects import current_ids
from clew.core.scope import Scope
from clew.core.search.results import Search, find, rank
from clew.core.sets import set_members
from clew.features.forage.analysis.steps import MAX_SEEDS, InquiryStep
from clew.features.leads.analysis.lead import Lead
from graph.model.errors import RefusedError


def from_search(corpus: Corpus, search: Search) -> tuple[InquiryStep, ...]:
    """A search with filters starts from its best results."""
    if search.query and search == Search(search.query):
        return (InquiryStep.search(search.query),)
    rows = rank(corpus, find(corpus, search))[:MAX_SEEDS]
    return from_ids(corpus, corpus.documents["id"].iloc[rows], source="the search")


def from_set(corpus: Corpus, name: str) -> tuple[InquiryStep, ...]:
    return from_ids(corpus, set_members(corpus, name), source=f'the set "{name}"')


def from_lead(corpus: Corpus, lead: Lead) -> tuple[InquiryStep, ...]:
    return from_ids(corpus, lead.documents, source="the lead")


def from_cypher(corpus: Corpus, query: str) -> tuple[InquiryStep, ...]:
    """The documents that a query returns, or else those that mention its entities."""
    found = load_corpus(corpus.store, Scope(cypher=query))
    return from_ids(corpus, found.documents["id"][found.included], source="the query")


def from_ids(corpus: Corpus, ids: Iterable[str], *, source: str) -> tuple[InquiryStep, ...]:
    """Documents become seeds, entities are searched for, and attributes bring their documents."""
    now = [id.removeprefix("document:") for id in current_ids(corpus, ids).values()]
    if values := tuple(id for id in now if id.startswith("attribute:")):
        holders = load_corpus(corpus.store, Scope(entities=values))
        now += holders.documents["id"][holders.included].tolist()
    rows = corpus.document_rows(now)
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
