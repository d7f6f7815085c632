"""What a selection means on the map: its places, lines and routes, and their sentences."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from clew.app.views.contract import LegendKey, Scene
from clew.app.views.picks import PLACES, places_of
from clew.app.views.quotes import Panel, describe_quote
from clew.app.views.selection import Part, Pick, Selection
from clew.app.views.wording import count, some
from clew.core.bins.periods import name_period
from clew.core.corpus import Corpus
from clew.core.domains import DOCUMENTS
from clew.core.evidence import quote_statements
from clew.core.meetings import known_rows
from clew.core.payments import say_totals
from clew.core.places import find_places
from clew.core.quotations import Piece
from clew.core.units import say_extent
from clew.features.places.analysis.lines import NOUNS
from clew.features.places.analysis.visits import (
    WIDE,
    during,
    follow,
    in_area,
    in_time_order,
    join_stops,
    list_visits,
    named_with,
    quote_visits,
    statement_keys,
)
from clew.features.places.view import MapSettings, shown_lines, shown_visits
from graph.model.types.places import PLACE_TYPES

_ROUTE_COLOURS = ("Person", "Organization", "Phone", "Address")  # as in web/paint.js
_MOST_STOPS, _MEMBERS, _NAMED = 500, 20, 6


@dataclass(frozen=True)
class Chosen:
    places: tuple[int, ...]  # rows of the places
    lines: tuple[tuple[int, int], ...]
    followed: tuple[int, ...]  # rows of the entities that are no places


def pick_places(corpus: Corpus, ids: Sequence[str], *, as_lines: bool = False) -> Pick | None:
    """Other pages get its commonest names, or else its rows. A line is two ids in turn."""
    own = list_visits(corpus)
    own = own[find_places(corpus).places["id"].isin(ids).to_numpy()[own["place"]]]
    named = corpus.entities.iloc[own["entity"][own["entity"] >= 0].value_counts().index]
    if len(named):
        type = named["type"].iloc[0]
        part = Part(type, tuple(named["id"][named["type"] == type][:_MEMBERS]))
    else:
        documents = corpus.documents["id"].iloc[own["document"].unique()[:_MEMBERS]]
        part = Part(DOCUMENTS, tuple("document:" + documents))
    marks = map(">".join, zip(ids[::2], ids[1::2], strict=False)) if as_lines else ids
    return Pick(PLACES + "|".join(marks), (part,)) if ids else None


def read_selection(corpus: Corpus, selection: Selection) -> Chosen:
    """A name that was selected on another page stands for every place that it means."""
    known = corpus.remember("place ids", lambda: pd.Index(find_places(corpus).places["id"]))
    places: list[int] = []
    lines: list[tuple[int, int]] = []
    members: list[str] = []
    for pick in selection.picks:
        rows = known.get_indexer(list(places_of(pick))).tolist()
        if ">" in pick.id and rows:
            lines += zip(rows[::2], rows[1::2], strict=False)
        places += [] if ">" in pick.id else rows
        members += [] if rows else pick.members
    entities = known_rows(corpus, members)
    is_place = corpus.entities["type"].iloc[entities].isin(PLACE_TYPES).tolist()
    named = [row for row, placed in zip(entities, is_place, strict=True) if placed]
    visits = list_visits(corpus)
    places += visits["place"][visits["entity"].isin(named)].unique().tolist()
    return Chosen(
        tuple(dict.fromkeys(row for row in places if row >= 0)),
        tuple(pair for pair in lines if min(pair) >= 0),
        tuple(row for row in entities if row not in named),
    )


def with_selection(
    corpus: Corpus, settings: MapSettings, scene: Scene, selection: Selection
) -> Scene:
    """With the routes of whoever is selected, and with the map's own evidence."""
    if scene.empty:
        return scene
    chosen = read_selection(corpus, selection)
    ids, names = find_places(corpus).places["id"], corpus.entities["name"]
    routes: list[dict[str, object]] = []
    legend, notes = [], list(scene.notes)
    followed = chosen.followed[: len(_ROUTE_COLOURS)]
    for row in followed:
        stops = during(follow(corpus, row), settings.since, settings.until)
        drawn = pd.Index(scene.data["places"]["id"])
        own, legs = join_stops(corpus, stops[ids.iloc[stops["place"]].isin(drawn).to_numpy()])
        own = drawn.get_indexer(ids.iloc[own])
        if not len(own):
            notes.append(f"Nothing dated names {names.iloc[row]} with a place.")
            continue
        if len(own) > _MOST_STOPS:
            notes.append(
                f"Showing the first {_MOST_STOPS} of {len(own):,} stops of {names.iloc[row]}."
            )
        id, went = corpus.entities["id"].iloc[row], bool(stops["went"].all())
        label = f"Places {'of' if went else 'only named with'} {names.iloc[row]}, in time order"
        legend.append(LegendKey("line" if went else "bar", label, (_ROUTE_COLOURS[len(routes)],)))
        routes.append({"id": id, "stops": own[:_MOST_STOPS].tolist(), "legs": legs[:_MOST_STOPS]})
        notes += ["A leg has no arrow if the dates leave its order open."] * ("line" in legs)
    if len(followed) < len(chosen.followed):
        notes.append(f"Following the first {len(followed)} of {len(chosen.followed):,} selected.")
    clicked = {id for pick in selection.picks for id in places_of(pick)}
    marks = [id for id in ids.iloc[list(chosen.places)] if id not in clicked]
    kept = [key for key in scene.legend if not (routes and key.shape == "line")]

    def explain(pick: Pick, limit: int) -> Panel | None:
        panel = _explain(corpus, settings, chosen, limit, idle=not selection.picks)
        return panel and replace(panel, subject=pick.id)

    return replace(
        scene,
        data={**scene.data, "routes": routes},
        legend=(*kept, *legend),
        notes=tuple(dict.fromkeys(notes)),
        start=("Evidence", Pick("map", ())),
        locate=lambda _: marks,
        explain=explain,
    )


def title_of(corpus: Corpus, chosen: Chosen) -> str:
    """For a finding. Empty if no place or line is chosen."""
    rows = [*chosen.places, *(row for pair in chosen.lines for row in pair)]
    return some(find_places(corpus).places["name"].iloc[list(dict.fromkeys(rows))].tolist(), 3)


def _explain(
    corpus: Corpus, settings: MapSettings, chosen: Chosen, limit: int, *, idle: bool
) -> Panel | None:
    visits = shown_visits(corpus, settings)
    if chosen.lines:
        return _line_panel(corpus, settings, chosen, limit)
    people = [_names(corpus.entities.iloc[list(chosen.followed)], "name")]
    if chosen.places:
        own = visits[visits["place"].isin(chosen.places)]
        sides = [_names(find_places(corpus).places.iloc[list(chosen.places)], "label")]
        if len(shared := named_with(corpus, own, chosen.followed)):
            return visit_panel(
                corpus, "Named together", sides + people, shared, limit, chosen.followed
            )
        return visit_panel(corpus, "Where it is named", sides, own, limit)
    if chosen.followed:
        return _route_panel(corpus, settings, chosen.followed, people, limit)
    if not idle or visits.empty:
        return None
    is_spot = ~find_places(corpus).places["kind"].isin(WIDE).to_numpy()[visits["place"]]
    merit = 2 * in_area(corpus)[visits["place"]] + is_spot
    spots = visits[merit == merit.max()]
    place = spots.drop_duplicates(["place", "unit"])["place"].mode().iloc[0]
    sides = [_names(find_places(corpus).places.iloc[[place]], "label")]
    return visit_panel(corpus, "To start with", sides, visits[visits["place"] == place], limit)


def visit_panel(
    corpus: Corpus,
    heading: str,
    sides: Sequence[Sequence[Piece]],
    visits: pd.DataFrame,
    limit: int,
    others: Sequence[int] = (),
) -> Panel:
    """A quotation for each passage, in time order."""
    visits = in_time_order(visits)
    units = visits["unit"].unique()
    shown = visits[visits["unit"].isin(units[:limit])]
    groups = [group for _, group in shown.groupby(["unit", "document"], sort=False)]
    quotes = [describe_quote(one) for one in quote_visits(corpus, groups, others) if one]
    summary = f"In {say_extent(len(units), visits['document'].nunique())}."
    summary = summary if len(units) else "Nothing in this scope and these dates names it."
    if len(units) > limit:
        summary += f" Showing the first {limit:,}."
    if "reason" in visits and visits["place"].nunique() == 1:
        summary += f" Why here: {visits['reason'].mode().iloc[0]}."
    more = len(units) > limit
    return Panel(
        subject="", heading=heading, summary=summary, sides=sides, quotes=quotes, more=more
    )


def _route_panel(
    corpus: Corpus,
    settings: MapSettings,
    followed: Sequence[int],
    sides: Sequence[Sequence[Piece]],
    limit: int,
) -> Panel | None:
    shared = named_with(corpus, shown_visits(corpus, settings), followed)
    stops = pd.concat(follow(corpus, row) for row in followed[: len(_ROUTE_COLOURS)])
    stops = during(stops, settings.since, settings.until)
    if stops.empty and shared.empty:
        return None
    if stops.empty:
        return visit_panel(corpus, "Named with a place", sides, shared, limit, followed)
    stops = in_time_order(stops[~stops.index.duplicated()])
    turn = pd.factorize(statement_keys(corpus, stops))[0]
    groups = [group for _, group in stops[turn < limit].groupby(turn[turn < limit])]
    names, quotes = find_places(corpus).places["name"], []
    for group, quote in zip(groups, quote_visits(corpus, groups, followed), strict=True):
        if quote:
            label = f"{_say_time(group.iloc[0])}: {', '.join(names.iloc[group['place']])}"
            quotes.append(describe_quote(quote) | {"label": label})
    total = int(turn.max()) + 1
    summary = f"{count(total, 'sentence or row', 'sentences or rows')}."
    if rest := len(np.setdiff1d(statement_keys(corpus, shared), statement_keys(corpus, stops))):
        summary += f" Left out: {rest:,} that give no dated stop, which a click on a place shows."
    if not stops["went"].all():
        summary += " To be named with a place is not always to be there."
    return Panel(
        subject="",
        heading="Places in time order",
        summary=summary,
        sides=sides,
        quotes=quotes,
        more=total > limit,
    )


def _line_panel(corpus: Corpus, settings: MapSettings, chosen: Chosen, limit: int) -> Panel:
    lines, table = shown_lines(corpus, settings)
    table = table[pd.MultiIndex.from_frame(table[["source", "target"]]).isin(chosen.lines)]
    ends = [list(dict.fromkeys(rows)) for rows in zip(*chosen.lines, strict=True)]
    sides = [_names(find_places(corpus).places.iloc[rows], "label") for rows in ends]
    heading = "Behind this line"
    if lines.kind == "rows" or table.empty:
        visits = list_visits(corpus)
        own = visits["document"].isin(table["document"]) & visits["place"].isin(ends[0] + ends[1])
        return visit_panel(corpus, heading, sides, visits[own], limit)
    table = table.sort_values("amount", ascending=False, kind="stable")
    found = quote_statements(corpus, table["statement"].to_numpy(), limit=limit, in_order=True)
    quotes = [
        describe_quote(quote) | {"label": claim}
        for quote, claim in zip(found.quotes, found.claims, strict=True)
    ]
    summary = count(len(table), NOUNS[lines.kind])
    if "paid" in table and len(paid := table.dropna(subset="paid")):
        totals = say_totals(paid.assign(amount=paid["paid"]))
        summary = totals if len(paid) == len(table) else f"{summary}: {totals}"
    more = len(table) > limit
    return Panel(
        subject="", heading=heading, summary=f"{summary}.", sides=sides, quotes=quotes, more=more
    )


def _names(table: pd.DataFrame, column: str) -> list[Piece]:
    column = "name" if len(table) > 2 else column
    types = table["type"] if "type" in table else ["Location"] * len(table)
    named: list[Piece] = list(zip(table[column][:_NAMED], types, strict=False))
    pieces = [piece for name in named for piece in (name, (" · ", None))][:-1]
    return pieces + [(f" and {len(table) - _NAMED:,} more", None)] * (len(table) > _NAMED)


def _say_time(visit: pd.Series) -> str:
    first, days = visit["first"].isoformat(), (visit["last"] - visit["first"]).days
    spans = {"year": 300, "quarter": 80, "month": 20, "week": 2, "day": -1}
    return name_period(first, next(name for name, least in spans.items() if days > least))
