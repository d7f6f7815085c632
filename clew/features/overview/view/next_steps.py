"""What to do next with the documents at hand, from counts alone, so that it never costs a wait."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from clew.app.views.wording import count
from clew.core.bins.periods import name_period
from clew.core.corpus import Corpus
from clew.core.domains import QUANTITIES, Domain, entity_domains, find_domain, name_roles
from clew.core.main_relation import tied_sides
from clew.core.summary import list_entities, summarise
from clew.core.units import say_extent
from graph.read.sources import read_failures
from graph.saved.findings import read_findings

_TOO_MANY_TO_READ = 30  # documents
_PEAK = 5  # times the documents of an ordinary day


@dataclass(frozen=True)
class NextStep:
    page: str  # its file under pages/, which is also its section of the address
    action: str
    reason: str
    settings: Mapping[str, object] | None = None  # of its address; None leaves that as it is


def next_steps(corpus: Corpus) -> list[NextStep]:
    """Most pressing first: what is missing, then what to look at, then what to hand over."""
    steps = []
    if failed := len(read_failures(corpus.store)):
        reason = f"{count(failed, 'file')} could not be read in full."
        steps.append(NextStep("load", "See what is missing", reason))
    steps += corpus.remember("next steps", lambda: list(_from_documents(corpus)))
    if pinned := len(read_findings(corpus.store, pictures=False)):
        steps.append(
            NextStep("findings", "Write the report", f"{count(pinned, 'finding')} pinned.")
        )
    return steps


def _from_documents(corpus: Corpus) -> Iterator[NextStep]:
    overview = summarise(corpus)
    names = sum(n for type, n in overview.types.items() if type not in QUANTITIES)
    prose = int((corpus.documents["kind"][corpus.included] != "row").sum())
    if not names:
        advice = "say which columns of a table hold names" if not prose else "choose a model"
        yield NextStep(
            "load", "Find the names", f"None was found. Load the files again, and {advice}."
        )
    flows = list(_flows(corpus))
    if not prose:  # a case of tables is about its rows
        yield from flows
    if names > 1:
        yield from _identity(overview.types, prose)
        reason = f"Groups among {count(names, 'name')} that meet more than chance explains."
        yield NextStep("leads", "Find where to read first", reason)
        yield _network(corpus)
    yield from _chronology(corpus)
    if prose:
        yield from flows
    if prose > _TOO_MANY_TO_READ:
        reason = f"Mark a few of the {prose:,} texts as relevant, and get more like them."
        yield NextStep("forage", "Choose what to read next", reason)


def _identity(types: dict[str, int], prose: int) -> Iterator[NextStep]:
    people, addresses = types.get("Person", 0), types.get("Email", 0)
    if people and addresses > (1 if prose else 0):
        reason = (
            f"{count(people, 'person', 'people')} and {count(addresses, 'address', 'addresses')}"
            " may hold the same person twice."
        )
    elif prose:
        reason = "Running text writes one name in several ways."
    else:
        return
    yield NextStep("identity", "Check who is who", reason, {})


def _network(corpus: Corpus) -> NextStep:
    table = list_entities(corpus)
    people = table["type"] == "Person"
    top = table.loc[(people if people.any() else ~table["type"].isin(QUANTITIES)).idxmax()]
    reason = f"{top['name']} is in {say_extent(int(top['passages']), int(top['documents']))}."
    settings = {"start": (top["id"],), "held": True}
    return NextStep("network", "See who surrounds a name", reason, settings)


def _chronology(corpus: Corpus) -> Iterator[NextStep]:
    dated = summarise(corpus).dated
    if len(dated) < 2:
        return
    days, documents = dated["date"].to_numpy().astype("datetime64[D]"), dated["documents"]
    day = str(days[int(documents.argmax())])
    # `dated` puts a whole month or year on its first day.
    most = int(corpus.documents["date"][corpus.included].str.startswith(day, na=False).sum())
    if most >= _PEAK * documents.median():
        reason = f"{name_period(day, 'day')} has {count(most, 'document')}."
        settings = {"day": day, "at": day}
        yield NextStep("chronology", "Read the busiest day", reason, settings)
    else:
        years = " to ".join(dict.fromkeys(str(one)[:4] for one in (days.min(), days.max())))
        reason = f"{count(int(documents.sum()), 'document')} with a date, {years}."
        yield NextStep("chronology", "Read in order of time", reason, {})


def _flows(corpus: Corpus) -> Iterator[NextStep]:
    """The ends of the main tie; else the commonest role, and the one most often beside it."""
    if tied := tied_sides(corpus):
        left, right = (find_domain(corpus, key) for key in tied)
        sources = count(left.size, "name")
        reason = f"From {sources} under “{left.name}” to {right.size:,} under “{right.name}”."
        yield NextStep(
            "flows", "See who deals with whom", reason, {"left": left.key, "right": right.key}
        )
        return
    roles = [one for one in entity_domains(corpus) if one.kind == "role" and one.size > 1]
    names = name_roles(corpus)
    roles = [one for one in roles if one not in names]
    if len(roles) < 2:
        return
    documents = corpus.mentions["document"].to_numpy()

    def rows_of(role: Domain) -> np.ndarray:
        held = np.zeros(len(corpus.documents), dtype=bool)
        held[documents[(corpus.mentions["role"] == role.name).to_numpy()]] = True
        return held

    rows = {role: rows_of(role) for role in roles}
    first = max(roles, key=lambda role: rows[role].sum())
    shared = {role: int((rows[role] & rows[first]).sum()) for role in roles if role != first}
    second = max(shared, key=shared.__getitem__)
    if shared[second]:
        left, right = sorted((first, second), key=roles.index)
        reason = f"“{left.name}” meets “{right.name}” in {count(shared[second], 'document')}."
        settings = {"left": left.key, "right": right.key}
        yield NextStep("flows", "See who deals with whom", reason, settings)
