"""Proposes substrates for any scope, from the kinds of link that it has.

Most put the main names in a column, facing what they are linked to. There are few enough cells
that every line is drawn and can be told apart, so a line that is not there is a finding.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from clew.core.attribute_values import Values, first_moments, years_of
from clew.core.bins.edges import aligned
from clew.core.corpus import Corpus
from clew.core.hubs import find_hubs
from clew.core.meetings import QUANTITIES
from clew.core.ties import tied_roles
from clew.core.units import is_divided
from clew.features.grid.analysis.attributes import category_columns
from clew.features.grid.analysis.bins import assign, suggest
from clew.features.grid.analysis.columns import (
    MOST_NAMES,
    Column,
    face,
    link_weights,
    partners,
    totals,
)
from clew.features.grid.analysis.links import TIE, has_direction, scope_links
from clew.features.grid.analysis.model import DOCUMENT, Kind, Network
from clew.features.grid.analysis.network import build_network, link_kinds
from clew.features.grid.analysis.nodes import DOCUMENTS, ROLE, list_items, plural
from clew.features.grid.analysis.substrate import OTHERS, Axis, Region, Substrate
from graph.model.errors import RefusedError
from graph.model.ties import DETAIL_KINDS, MEMBER_OF, OWNS, PAID, RUNS, WORKS_FOR

Maker = Callable[[], Substrate | None]  # None if, on a closer look, it would show nothing

_MOST, _MANY, _NEARLY_ALL = 0.6, 0.4, 0.9
_PERIODS, _CATEGORIES, _NAMED, _COLUMNS = 6, 8, 10, 4
_SUREST = 3  # of the largest recipients, who must be named
_PERSON, _ORGANIZATION = "Person", "Organization"
_DETAILS = ("Email", "URL")  # mostly a person's own
_POSTS = tuple(TIE + kind for kind in (WORKS_FOR, RUNS, OWNS, MEMBER_OF))
_AGENT = re.compile(r"(er|or|ee|ent|ant|ary)$")  # a role that has a plural
_REST = "Everyone else"
_ANSWERS = ("cites", "replies")


def proposal_names(corpus: Corpus) -> list[str]:
    """The likeliest to say something comes first."""
    return list(_makers(corpus))


def propose(corpus: Corpus, name: str = "") -> Substrate:
    """The one of that name, or else the first that has something to show."""
    makers = _makers(corpus)

    def make() -> Substrate:
        for title in sorted(makers, key=lambda title: title != name):
            with suppress(RefusedError):  # too many pairs
                if found := makers[title]():
                    return replace(found, name=title)
        return Substrate("Documents")

    return corpus.remember(("proposed substrate", name, tuple(makers)), make)


def _makers(corpus: Corpus) -> dict[str, Maker]:
    kinds = {kind.key: kind for kind in link_kinds(corpus)}
    return dict(corpus.remember(("proposals", tuple(kinds)), lambda: list(_list(corpus, kinds))))


def _list(corpus: Corpus, kinds: dict[str, Kind]) -> Iterator[tuple[str, Maker]]:
    def of_roles(kind: Kind) -> tuple[str, Maker]:
        label = kind.label[:1].upper() + kind.label[1:]
        return label, partial(_of_roles, corpus, kind.key, kind.key.split("->", 1))

    if corpus.result and "query" in kinds:
        yield "The query's rows", partial(_of_roles, corpus, "query", corpus.result.lists)
        return
    types, (main, minor, untied) = _main_types(corpus), _role_pairs(corpus, kinds)
    answers = tuple(key for key in _ANSWERS if key in kinds)
    written = []
    if types and "mentions" in kinds:
        maker = partial(_of_documents, corpus, types[0], answers)
        written = [(f"{plural(types[0])} and documents", maker)]
    yield from written * ("cites" in kinds)
    peopled = types[:1] == [_PERSON]
    yield from map(of_roles, main if peopled else [*main, *minor])
    for other in types[1:3] if "together" in kinds else ():
        title = f"{plural(types[0])} and {plural(other).lower()}"
        yield title, partial(_of_types, corpus, (types[0], other), ("together",))
    yield from map(of_roles, [*minor, *untied] if peopled else untied)
    posts = (kinds[key] for key in _POSTS if key in kinds)
    if keys := tuple(k.key for k in posts if _PERSON in k.sources and _ORGANIZATION in k.targets):
        yield "Posts and ownership", partial(_of_types, corpus, (_PERSON, _ORGANIZATION), keys)
    if types and "together" in kinds and corpus.included.sum() < _PERIODS and is_divided(corpus):
        yield f"{plural(types[0])} named together", partial(_of_one_type, corpus, types[0])
    yield from written
    yield "Citations" if "cites" in kinds else "Documents", partial(_alone, corpus, answers)


def _of_types(corpus: Corpus, types: tuple[str, str], keys: tuple[str, ...]) -> Substrate | None:
    """The most mentioned of one type, facing those of another that are most their own."""
    network, size = build_network(corpus, types, keys), _extent(corpus)
    left, right = (network.types == type for type in types)
    across = link_weights(network, left, right)
    if not across.any():
        return None
    # Nearly everyone is named with a country, which so tells little.
    plain = ~pd.Index(network.ids).isin(corpus.entities["id"][find_hubs(corpus)])
    score = totals(network, size) * (across > 0) if keys == ("together",) else across
    first = Column(_typed(types[0], size, keys), left, score)
    offered = across * (right & plain if (right & plain).any() else right)
    score = partners(network, first.ranked(MOST_NAMES), offered) + offered / (offered.max() + 1)
    second = Column(_typed(types[1], size, keys), right, score)
    return Substrate("", types, keys, face(network, [first, second]))


def _of_one_type(corpus: Corpus, type: str) -> Substrate | None:
    network, size = build_network(corpus, (type,), ("together",)), _extent(corpus)
    if not len(network.links["together"]):
        return None
    score = totals(network, size)
    columns = _leaders(network, ("Most mentioned", _REST), (size, size), (score, score))
    return Substrate("", (type,), ("together",), face(network, columns))


def _of_roles(corpus: Corpus, key: str, roles: Sequence[str]) -> Substrate | None:
    """Those who pay, call or write, facing those who receive. A query has a column for each."""
    nodes = tuple(ROLE + role for role in roles)
    network, items = build_network(corpus, nodes, (key,)), list_items(corpus)
    links = network.links[key]
    if not len(links):
        return None
    sizes = f"total out:{key}", f"total in:{key}"
    sent, got = (totals(network, size) for size in sizes)
    free = np.ones(len(network), dtype=bool)
    columns: list[Column] = []
    for at, role in enumerate(roles[:_COLUMNS]):
        held = np.isin(network.items, items.held["item"][items.held["role"] == role])
        last = at == len(roles[:_COLUMNS]) - 1
        own = free if last else free & held
        types = pd.unique(network.types[own])
        title = plural(types[0]) if corpus.result and len(types) == 1 else _title(role)
        if title in (one.region.name for one in columns):
            title = f"{_title(role)} column"
        region = Region(title, () if last else (("role", (role,)),), size=sizes[at > 0])
        columns.append(Column(region, own, got if at else sent))
        free = free & ~own
    weights = np.abs(links.weight)
    inside = weights[columns[0].members[links.target]].sum()
    # One who pays once and receives the most would be lost among the payers' others.
    receivers = Column(columns[-1].region, got > sent, got).best(_SUREST)
    lost = len(columns) == 2 and (receivers & ~columns[1].members & ~columns[0].best(_CATEGORIES))
    if inside >= _MOST * weights.sum() or np.any(lost) or (network.types == DOCUMENT).all():
        first = f"Main {_title(roles[0]).lower()}" if _AGENT.search(roles[0]) else "Most active"
        columns = _leaders(network, (first, _REST), sizes, (sent, got))
    columns = [one for one in columns if one.members.any()]
    columns[-1] = _by_kind(corpus, network, columns[-1], key)
    return Substrate("", nodes, (key,), face(network, columns))


def _by_kind(corpus: Corpus, network: Network, column: Column, key: str) -> Column:
    """Where the first few recipients get little of the whole, their kinds say more than names."""
    got = column.score * column.members
    spread = got[column.best(_NAMED)].sum() < _MOST * got.sum()
    if not spread or not (up := _kind_of_party(corpus, network, column.members, key)):
        return column
    values = network.values(up.attribute)
    sums = pd.Series(got[values.node]).groupby(values.value).sum().sort_values(kind="stable")
    up = replace(up, bins=tuple(sums.index[sums > 0]) or "auto")
    # A mail to five of a kind is one mail, so only amounts can be added up.
    size = None if network.links[key].currency is None else column.region.size
    return column._replace(region=replace(column.region, y=up, size=size))


def _leaders(
    network: Network, titles: Sequence[str], sizes: Sequence[str], scores: Sequence[np.ndarray]
) -> list[Column]:
    """Where the same names are at both ends of the links, the first few face the rest."""
    everyone = Column(Region(titles[0], size=sizes[0]), np.ones(len(network), bool), scores[0])
    first = everyone.best(min(_CATEGORIES, (len(network) + 1) // 2))
    names = tuple(dict.fromkeys(network.names[first]))
    first = pd.Index(network.names).isin(names)
    region = replace(everyone.region, where=(("name", names),))
    return [
        Column(region, first, scores[0], whole=True),
        Column(Region(titles[1], size=sizes[1]), ~first, scores[1]),
    ]


def _of_documents(corpus: Corpus, type: str, answers: tuple[str, ...]) -> Substrate:
    """The main names, facing their documents by period or by kind.

    With citations it asks, as NVSS does, who wrote the most cited documents of each period.
    """
    nodes, keys = (type, DOCUMENTS), ("mentions", *answers)
    network = build_network(corpus, nodes, keys)
    documents = network.types == DOCUMENT
    up = _periods(corpus) or next(iter(_categories(network, documents)), None)
    size = _extent(corpus)
    names = Column(_typed(type, size, ()), ~documents, totals(network, size))
    region = replace(_typed(DOCUMENT, None, answers), y=up)
    if "cites" in keys:
        edge, cited = _often_cited(network), totals(network, "in:cites")
        top = documents & (cited >= edge)
        if (wrote := link_weights(network, ~documents, top)).any() and top.sum() < documents.sum():
            where = (*region.where, ("in:cites", (f"{edge}+",)))
            most = Region("Most cited", where, y=up)  # filters know it by name in every scope
            score = wrote + names.score / (names.score.max() + 1)
            left, right = face(network, [names._replace(score=score), Column(most, top, cited)])
            title = f"Cited under {edge} times" if edge > 1 else "Never cited"
            rest = Region(title, y=Axis("name", (OTHERS,)), box=(0.64, 0.78, 0.36, 0.22))
            return Substrate(
                "", nodes, keys, (left, replace(right, box=(0.64, 0, 0.36, 0.78)), rest)
            )
    columns = [names, Column(region, documents, totals(network, "out:mentions"))]
    return Substrate("", nodes, keys, face(network, columns))


def _alone(corpus: Corpus, answers: tuple[str, ...]) -> Substrate:
    network = build_network(corpus, (DOCUMENTS,), answers)
    kinds = _categories(network, np.ones(len(network), dtype=bool))
    if answers:  # every cell may be linked to every other
        kinds = [one for one in kinds if _bin_count(network, one) <= 2]
    if "cites" in answers:
        kinds = [Axis("in:cites", (0, _often_cited(network), float("inf")))]
    across, up, *_ = (*filter(None, [_periods(corpus), *kinds]), None, None)
    return Substrate("", (DOCUMENTS,), answers, (Region("Documents", (), across, up),))


def _typed(type: str, size: str | None, hide: tuple[str, ...]) -> Region:
    return Region(plural(type), (("type", (type,)),), size=size, hide=hide)


def _extent(corpus: Corpus) -> str:
    return "passages" if is_divided(corpus) else "documents"


def _title(role: str) -> str:
    """As in "Payers", but "Called" and "Paid to"."""
    title = role[:1].upper() + role[1:]
    return plural(title) if _AGENT.search(role) else title


def _role_pairs(corpus: Corpus, kinds: dict[str, Kind]) -> tuple[list[Kind], ...]:
    """Main flows, minor flows, and pairs of roles of one type that have no direction.

    In a flow the first role is one party, as a payer is. A main one is in most documents. Payments
    come first, and then those with the most links: a sender has many recipients, but one name.
    """
    held = list_items(corpus).held
    having = {str(role): rows for role, rows in held.groupby("role", observed=True)["document"]}
    with_roles = held["document"][held["role"].notna()].nunique()  # attachments have none
    needed = max(_MOST * with_roles, _MANY * corpus.included.sum())
    tied = {f"{one.source}->{one.target}": one.kind for one in tied_roles(corpus)}
    main: list[Kind] = []
    minor: list[Kind] = []
    untied: list[Kind] = []
    for kind in kinds.values():
        left, _, right = kind.key.partition("->")
        if {left, right} - {*having} or {*kind.sources, *kind.targets} & {*QUANTITIES}:
            continue
        if " name" in kind.key and kind.key.replace(" name", "") in kinds:
            continue  # a mail's senders have their names already
        sent = having[left].drop_duplicates()
        common = sent.isin(having[right]).sum() > needed
        if not has_direction(corpus, kind.key):
            untied += [kind] * bool(common and kind.sources == kind.targets)
        elif (kind.key in tied or common) and tied.get(kind.key) not in DETAIL_KINDS.values():
            (main if common and len(having[left]) <= 1.2 * len(sent) else minor).append(kind)

    def rank(kind: Kind) -> tuple[bool, int]:
        return tied.get(kind.key) != PAID, -len(scope_links(corpus, kind.key))

    main, minor = (sorted(some, key=rank) if len(some) > 1 else some for some in (main, minor))
    return main[:2], minor[:3], untied[:3]


def _main_types(corpus: Corpus) -> list[str]:
    """People, then organizations, then by their mentions. A name in a column counts for more."""
    items = list_items(corpus)
    weights = np.where(items.held["role"].notna(), 5, 1)
    types = items.types.categories
    sums = np.bincount(items.types.codes[items.held["item"]], weights, minlength=len(types))
    sizes = np.bincount(items.types.codes[items.present], minlength=len(types))

    def rank(n: int) -> tuple[bool, bool, bool, float]:
        several = sizes[n] > 1
        # A few stray names in a table's notes are not what it is about.
        firms = several and types[n] == _ORGANIZATION and sums[n] >= sums.max() / 10
        return not (several and types[n] == _PERSON), not firms, types[n] in _DETAILS, -sums[n]

    found = [str(types[n]) for n in sorted(np.flatnonzero(sums).tolist(), key=rank)]
    return [type for type in found if type not in (DOCUMENT, *QUANTITIES)]


def _periods(corpus: Corpus) -> Axis | None:
    moments = first_moments(corpus.documents["date"][corpus.included])
    dates = moments[~np.isnat(moments)]
    if len(dates) < _MOST * len(moments) or len(pd.unique(dates)) < 2:
        return None
    name, values = "date", Values(np.arange(len(dates)), dates, "date")
    if aligned(dates, "year"):
        name, values = "year", Values(values.node, years_of(dates), "number")
    axis = Axis(name, suggest(values, _PERIODS, "auto"))
    sizes = np.bincount(assign(axis, values)[1])
    if len(sizes) > 3 and sizes.max() > _MOST * len(dates):
        return Axis(name, suggest(values, _PERIODS))
    return axis


def _often_cited(network: Network) -> int:
    """A round number of citations that only a few documents in a hundred reach."""
    often = np.quantile(network.values("in:cites").value, 0.98)
    return max(n * 10**power for power in range(7) for n in (1, 2, 5) if n * 10**power <= often + 1)


def _bin_count(network: Network, axis: Axis) -> int:
    return len(assign(axis, network.values(axis.attribute))[0])


def _categories(network: Network, members: np.ndarray, also: Sequence[str] = ()) -> list[Axis]:
    """The columns, or the collection, that part these nodes into a few kinds. The evenest first."""
    scored = []
    for one in network.attributes():
        if one.kind == "text" and (one.origin == "column" or one.name in ("collection", *also)):
            values = network.values(one.name)
            sizes = pd.Series(values.value[members[values.node]]).value_counts()
            shares = sizes.to_numpy() / max(members.sum(), 1)
            few = 1 < len(sizes) <= min(_CATEGORIES, sizes.sum() / 2)
            if few and _NEARLY_ALL <= shares.sum() < 1.01 and shares.max() < _NEARLY_ALL:
                scored.append(((shares**2).sum(), one.name))
    return [Axis(name) for _, name in sorted(scored)]


def _kind_of_party(corpus: Corpus, network: Network, members: np.ndarray, key: str) -> Axis | None:
    """An attribute of theirs, or a column that describes them and not whoever pays them.

    Such a column has one value for each party, even for those with several partners.
    """
    shared = members & (np.bincount(network.links[key].target, minlength=len(network)) > 1)
    offered = {one.name for one in network.attributes()}
    steady = []
    for name in category_columns(corpus, _CATEGORIES) if shared.any() else ():
        if f"any:{name}" in offered:
            values = np.bincount(network.values(f"any:{name}").node, minlength=len(network))
            if (values[shared] == 1).mean() >= _NEARLY_ALL:
                steady.append(f"main:{name}")
    found = _categories(network, members, steady)
    return next((one for one in found if one.attribute != "collection"), None)
