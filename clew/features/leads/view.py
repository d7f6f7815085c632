"""The Leads view: where to read first, each as a sentence."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any, ClassVar, Literal

import pandas as pd

from clew.app.views.contract import Scene, View
from clew.app.views.quotes import Panel, describe_quote
from clew.app.views.selection import Part, Pick, Window
from clew.app.views.tables import group_table
from clew.app.views.wording import count
from clew.core.corpus import Corpus
from clew.core.domains import list_domains
from clew.core.evidence import quote_statements
from clew.core.tie_support import quote_support, ties_key
from clew.features.leads.analysis import Lead, Leads, Link, find_chains, find_leads
from clew.features.leads.analysis.lead import SCORED
from clew.features.leads.analysis.money import name_parties, quote_payments
from graph.model.notes import Cap, page_notes

Shown = Literal["all", "group", "chain", "exchange", "shared", "money", "conflict"]
SHOWN: dict[Shown, str] = {
    "all": "All",
    "group": "Groups",
    "chain": "Chains",
    "exchange": "Exchanges",
    "shared": "Shared details",
    "money": "Money",
    "conflict": "Conflicts",
}
_KINDS = {"group": "Group", "chain": "Chain", "exchange": "Exchange", "shared": "Shared detail"}
_KINDS["conflict"] = "Conflict of interest"
_PATTERNS = {"conduit": "Conduit", "round trip": "Round trip", "threshold": "Under a threshold"}
_NO_NAMES = (
    "No lead of this kind was found: no names come together in several passages more than chance "
    "would have it. Widen the scope, show all kinds, or load more."
)
_NO_MONEY = (
    "No payments in this scope stand out from chance. Money leads need a table with a payer, a "
    "payee and an amount."
)
_NO_CONFLICTS = (
    "No conflict of interest was found in this scope. One needs a payment, and ties of post, "
    "family or ownership that lead from its payer to its payee. Widen the scope, load a list of "
    "officers or owners, or record a link that you know of."
)
_WHY_NONE = {"money": _NO_MONEY, "conflict": _NO_CONFLICTS}
_WEAK = "None is beyond chance, as is usual with few documents. The order still says where to read."


@dataclass(frozen=True)
class LeadSettings:
    VERSION: ClassVar[int] = 1

    kind: Shown = "all"
    top: int = field(default=20, metadata={"range": (1, 200)})
    window: Window = field(default="auto", metadata={"says": "Names are linked by sharing a {}."})
    hubs: bool = field(default=False, metadata={"says": "Countries, URLs and lists count too."})
    through: tuple[str, ...] = ()  # for chains: three domains or more, or none for any
    overlap: int = field(
        default=30, metadata={"range": (0, 100), "says": "A chain's groups overlap by {}% or more."}
    )


def choose_leads(corpus: Corpus, settings: LeadSettings) -> Leads:
    known = {domain.key: domain for domain in list_domains(corpus)}
    through = [known[key] for key in settings.through if key in known]
    if settings.kind == "chain" and len(through) >= 3:
        overlap = settings.overlap / 100
        return find_chains(
            corpus, through, overlap=overlap, window=settings.window, top=settings.top
        )
    kind = None if settings.kind == "all" else settings.kind
    return find_leads(
        corpus, top=settings.top, kind=kind, window=settings.window, hubs=settings.hubs
    )


def build(corpus: Corpus, settings: LeadSettings) -> Scene:
    leads = choose_leads(corpus, settings)
    if not leads.items:
        why = _WHY_NONE.get(settings.kind)
        return Scene({}, empty=" ".join((why, *page_notes(leads.notes))) if why else _NO_NAMES)
    groups = {lead.id: _pick(corpus, lead) for lead in leads.items}
    panels = {
        lead.id: partial(_payments_panel, corpus, lead) for lead in leads.items if lead.pattern
    }
    panels |= {
        lead.id: partial(_ties_panel, corpus, lead)
        for lead in leads.items
        if lead.cited is not None
    }
    first = groups[leads.items[0].id]
    more = [Cap(settings.top, None, "leads", "best first")] * (len(leads.items) == settings.top)
    scored = [lead for lead in leads.items if lead.kind in SCORED]
    weak = (_WEAK,) if scored and not any(lead.significant for lead in scored) else ()
    return Scene(
        {"leads": [_describe(lead) for lead in leads.items]},
        notes=page_notes((*more, *weak, *leads.notes)),
        groups=groups,
        locate=lambda selection: [
            lead.id
            for lead in leads.items
            if _members(lead, groups[lead.id]) & set(selection.members)
        ],
        titles={
            lead.id: "".join(text for text, _ in lead.wording).rstrip(".") for lead in leads.items
        },
        start=("Start here: lead 1", first),
        window=settings.window,
        explain=lambda pick, limit: panels[pick.id](limit) if pick.id in panels else None,
    )


def _pick(corpus: Corpus, lead: Lead) -> Pick:
    if lead.links:
        return Pick(lead.id, _quoted(lead), _window(lead.links[0]))
    parts = (
        Part(str(type), tuple(ids))
        for stage in lead.stages
        for type, ids in corpus.entities.iloc[list(stage)].groupby("type", observed=True)["id"]
    )
    return Pick(lead.id, tuple(parts))


def _members(lead: Lead, pick: Pick) -> set[str]:
    return {id for part in (_parts(lead) if lead.links else pick.parts) for id in part.ids}


def _payments_panel(corpus: Corpus, lead: Lead, limit: int) -> Panel:
    """Just the lead's rows, and not all that its parties have between them."""
    limit *= 5  # rows are short, and a finding should keep all that its sums rest on
    more = limit < len(lead.documents)
    order = "in order of time" if lead.pattern == "threshold" else "step by step"
    return Panel(
        subject=lead.id,
        heading="The payments in this lead",
        summary=f"{f'Showing {limit:,} of ' * more}{lead.support}, {order}.",
        sides=[name_parties(corpus, stage) for stage in lead.stages],
        quotes=[describe_quote(quote) for quote in quote_payments(corpus, lead, limit)],
        more=more,
    )


def _ties_panel(corpus: Corpus, lead: Lead, limit: int) -> Panel:
    """A quotation for each step under the tie that was read from it, and then any further ones."""
    assert lead.cited is not None
    limit *= 5 if lead.kind == "conflict" else 1  # as for payments
    cited = lead.cited.head(limit)
    told, rest = cited["statement"][cited["statement"] >= 0], cited[cited["statement"] < 0]
    evidence = quote_statements(corpus, told.to_numpy(), limit=limit, in_order=True)
    names = corpus.entities["name"].array
    claims = (f"{names[one.source]} is named with {names[one.target]}" for one in rest.itertuples())
    quotes = []
    for quote, claim in zip(
        (*evidence.quotes, *quote_support(corpus, rest)), (*evidence.claims, *claims), strict=True
    ):
        if quote:
            quotes.append(describe_quote(quote))
            quotes[-1]["label"] = claim
    more = limit < len(lead.cited)
    return Panel(
        subject=lead.id,
        heading="Each step of this conflict" if lead.kind == "conflict" else "Who goes with it",
        summary=f"{lead.support}." + f" Showing the first {limit:,}." * more,
        quotes=quotes,
        more=more,
    )


def as_bundles(lead: Lead) -> tuple[tuple[str, ...], tuple[Pick, ...]]:
    """The lists and the bundles with which the Bundles view draws a lead."""
    lists = tuple(dict.fromkeys(part.domain for part in _parts(lead)))
    if len(lists) == 1:  # a group within one domain
        lists *= 2
    picks = []
    for link in lead.links:
        parts = sorted(_sides(link), key=lambda part: lists.index(part.domain))
        picks.append(Pick(link.bundle.id, tuple(parts), _window(link)))
    return lists, tuple(picks)


def as_kept(lead: Lead) -> tuple[Pick, ...]:
    """The bundles of a group or a chain, from left to right. Other kinds have no two full sides."""
    links = lead.links if lead.kind in ("group", "chain") else ()
    return tuple(Pick(link.bundle.id, tuple(_sides(link)), _window(link)) for link in links)


def as_set(corpus: Corpus, lead: Lead) -> tuple[str, list[str]]:
    """A name and the members. The lead's id is in the name, so keeping it twice makes one set."""
    name = f"{_PATTERNS.get(lead.pattern) or _KINDS[lead.kind]} {lead.id[:6]}"
    return name, sorted(_members(lead, _pick(corpus, lead)))


def _quoted(lead: Lead) -> tuple[Part, ...]:
    """An exchange that names nothing is quoted by the opening of each mail."""
    parts = _parts(lead)
    return parts[1:] if lead.kind == "exchange" and len(lead.links) == 1 else parts


def _parts(lead: Lead) -> tuple[Part, ...]:
    """Its members in a line, so that each part meets its neighbours."""
    sides = [_sides(link) for link in lead.links]
    if lead.kind == "shared" and len(sides) > 1:
        return tuple(part for holders, details in sides for part in (holders, details))[1:]
    if lead.kind == "exchange":  # the mails stand between each two others
        return (*sides[0], *[part for pair in sides[1:] for part in pair][1:])
    parts = [sides[0][0]]
    for left, right in sides:
        parts[-1] = Part(left.domain, tuple(dict.fromkeys(parts[-1].ids + left.ids)))
        parts.append(right)
    return tuple(parts)


def _sides(link: Link) -> list[Part]:
    return [Part(members.domain.key, tuple(members.ids[rows])) for members, rows in link.sides]


def _window(link: Link) -> Window:
    return link.relation.window  # type: ignore[return-value]


def _describe(lead: Lead) -> dict[str, Any]:
    told = f", in {lead.support}" in lead.sentence
    about = [_PATTERNS.get(lead.pattern) or _KINDS[lead.kind], *[lead.support] * (not told)]
    if copies := len(lead.documents) - lead.independent:
        about[-1] += f"{' · Also in' if told else ' and'} {count(copies, 'copy', 'copies')}"
    if lead.kind in SCORED:
        verdict = "Unlikely to be chance" if lead.significant else "Could be chance"
        about.append(f"{verdict} (surprise {lead.surprise:,.2f})")
    if lead.folded:
        about.append(f"Covers {count(lead.folded, 'similar lead')}")
    return {
        "id": lead.id,
        "pieces": lead.pieces,
        "about": " · ".join(about),
        "drawn": bool(lead.links) and lead.kind != "exchange",  # which is no bicluster
    }


def _table(scene: Scene) -> pd.DataFrame:
    rows = [
        (rank, "".join(text for text, _ in one["pieces"]), one["about"], one["id"])
        for rank, one in enumerate(scene.data["leads"], 1)
    ]
    return pd.DataFrame(rows, columns=["rank", "lead", "about", "group"])


VIEW = View(
    name="leads",
    title="Leads",
    reading="Where to read first. Click a lead for its sentences. A lead is a place to read, "
    "not proof.",
    help="A *group* is names that keep appearing together, and a *chain* is groups that share "
    "members. Passages of one document support them less than independent documents do. Their "
    "*surprise* allows for how common each name is: above 1, chance is an unlikely cause, though "
    "an innocent one may well exist. An *exchange* is who writes to whom about what, in one "
    "conversation. A *shared detail* is a rare address, phone or account that "
    "different documents connect to different people; where no tie says whose it is, the lead says "
    "only with whom it is named. A *conflict of interest* is a payment whose payer has an official "
    "with a stake in the payee, or a relative with one. *Money* leads are set against chance in "
    "their own table: a *conduit* passes on a steady share soon after it arrives, a *round trip* "
    "ends where it began, and a run of payments may keep just *under a threshold*.",
    settings=LeadSettings,
    build=build,
    work=ties_key,
    module="features/leads/web/draw.js",
    tables=lambda corpus, scene: {
        "Leads": lambda: _table(scene),
        "Members of the leads": lambda: group_table(corpus, scene),
    },
)
