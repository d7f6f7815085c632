"""Two periods side by side: the tables of changes, and the rows behind a line of them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from clew.app.components import Event
from clew.app.corrections.undo import UNDO, current_steps
from clew.app.evidence import show_evidence
from clew.app.frame import show_picture
from clew.app.lines import Action, show_line
from clew.app.link_form import delete_link, show_link_changes
from clew.app.messages import notice, reporting_errors
from clew.app.page_context import showing
from clew.app.roles import editors_only
from clew.app.state import SCOPE, whole_corpus
from clew.app.url_state import control
from clew.app.views.contract import Scene
from clew.app.views.selection import Part, Pick
from clew.app.views.wording import count
from clew.core.corpus import Corpus, load_corpus
from clew.core.corrections import differ
from clew.core.currencies import format_amount
from clew.core.links import record_link
from clew.core.meetings import known_rows
from clew.core.succession import SUCCEEDED_BY, successions
from clew.features.flows.analysis import comparison
from clew.features.flows.analysis.comparison import Comparison, Period
from clew.features.flows.analysis.measures import COUNT
from clew.features.flows.analysis.names import concentration
from clew.features.flows.analysis.table import ENDS, SIDES, FlowTable
from clew.features.flows.page.controls import SETTINGS
from clew.features.flows.page.periods import COMPARE, choose_periods
from clew.features.flows.view import Download, FlowSettings, table_of, with_currency
from clew.features.flows.view.changes import MODULE, draw_changes
from clew.features.flows.view.picks import quote_largest
from graph.model.notes import Cap, page_notes
from graph.model.types.folding import fold
from graph.saved.links import read_links

_KEY = "flows-changes"
_CHOSEN = "compare.chosen"  # in the session: the list's version, and a place in it
_DISMISSED = "compare.dismissed"  # and the turn of the correction that dismissed a renaming
_MOST_ROWS = 2_000  # on the page; the downloads are whole
_MOVED = 0.5
_ONLY = {
    "all": "All changes",
    "appeared": "Appeared",
    "vanished": "Vanished",
    "grew": "Grew",
    "shrank": "Shrank",
    "moved": "Changed partners",
}
_METHOD = (
    "Two periods are compared by their totals. Moved is the share of a name's weight that changed "
    "partners. Two names count as one only where someone has accepted that one succeeded the other."
)


def show_chart(lines: pd.DataFrame, version: int, notes: Sequence[str], **words: Any) -> int:
    """The label of the chosen line, at first the top one."""

    def read(event: Event, scene: Scene) -> None:
        st.session_state[_CHOSEN] = {version: int(event["line"])}

    chosen = st.session_state.get(_CHOSEN, {}).get(version, 0)
    chosen = chosen if chosen < len(lines) else 0
    scene = draw_changes(lines, chosen=chosen, **words)
    show_picture("changes", MODULE, replace(scene, notes=(*scene.notes, *notes)), read)
    return int(lines.index[chosen])


def show_table(lines: pd.DataFrame, version: int) -> int:
    """The label of the chosen line, at first the top one."""
    showing().picture = _KEY
    with st.container(key=_KEY):
        event = st.dataframe(
            _rounded(lines[:_MOST_ROWS]),
            hide_index=True,
            height=min(318, 35 * len(lines) + 38),
            placeholder="",
            column_config=_columns(),
            key=f"compare.lines {version}",
            on_select="rerun",
            selection_mode="single-row-required",
        )
    if cap := Cap(_MOST_ROWS, len(lines), "changes", "largest first"):
        st.caption(f"{cap} Tables has them all.")
    return int(lines.index[next((at for at in event.selection.rows if at < len(lines)), 0)])


def _rounded(lines: pd.DataFrame) -> pd.DataFrame:
    """Large amounts lose their cents, so that they fit. The downloads are exact."""
    digits = 0 if lines[["before", "after"]].abs().max(axis=None) >= 100_000 else 2
    amounts = dict.fromkeys(("before", "after", "change"), digits)
    return lines.round(amounts | dict.fromkeys(("moved", "names", "partners"), 2))


def _columns() -> dict[str, Any]:
    text, number = st.column_config.TextColumn, st.column_config.NumberColumn
    amount = partial(number, format="localized", width=85)
    share = partial(number, format="percent", width=60)
    return {
        "name": text("Name", width=215),
        "from": text("From", width=185),
        "to": text("To", width=140),
        "old": text("Old name", width=270),
        "new": text("New name", width=270),
        "status": text("Status", width=75),
        "before": amount("Before"),
        "after": amount("After"),
        "change": amount("Change"),
        "moved": share("Moved", help="The share of its weight that went to other partners."),
        "formerly": text("Formerly", help="An accepted earlier name, whose rows are counted in."),
        "perhaps": text("Perhaps", help="A suggested renaming, which changes no figure."),
        "old_id": None,
        "new_id": None,
        "names": share("Names", help="How alike the two names are."),
        "partners": share("Partners", help="How alike their partners are."),
        "shared": number("Partners in common"),
        "side": text("Side"),
    }


def show_comparison(corpus: Corpus, settings: FlowSettings) -> None:
    now, scope = COMPARE.read(), corpus.scope
    accepted = successions(read_links(corpus.store))
    if accepted and now.join_renamed:
        corpus = load_corpus(corpus.store, replace(scope, follow_succession=True))
    table = table_of(corpus, settings)
    if len(table.times) < 2:
        notice("These rows have no dates, or all fall in one period, so none can be compared.")
        return
    categories = tuple(name for name in settings.categories if name in table.categories)
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        periods = choose_periods(table)
        if table.categories:
            st.multiselect(
                "Only these categories",
                table.categories,
                placeholder="All",
                select_all=False,
                width=240,
                **SETTINGS.bind("categories", shown=categories),
            )
    with st.spinner("Comparing"):
        found = comparison.find_comparison(corpus, table, periods, categories)
    behind = partial(comparison.rows_behind, table, periods, categories)
    compared = behind({})
    renamings = comparison.list_renamings(table, found, compared, set(accepted))
    named: dict[str, Download] = {
        "left": partial(comparison.entity_changes, table, found, "left", compared),
        "right": partial(comparison.entity_changes, table, found, "right", compared),
        "flows": partial(comparison.flow_changes, table, found, compared),
        "renamings": lambda: renamings,
    }
    summary = _summarise(table, found, periods, categories)
    own = found.renaming_notes if now.show == "renamings" else concentration(table, compared)
    notes = page_notes((*own, *found.notes, *table.notes))
    shown = showing()
    shown.method, shown.details = _METHOD, [summary, *notes]
    labels = ("Changes by From", "Changes by To", "Changes by pair", "Renamings")
    shown.tables |= with_currency(table, dict(zip(labels, named.values(), strict=True)))

    with st.container(gap="xsmall"):
        st.text(summary)
        _show_choices(len(renamings))
        changes, evidence = st.columns([7, 3])
    with changes, st.container(gap="xsmall"):
        if now.show == "renamings":
            _show_last_change()
        lines, line = _narrow(named[now.show]()), None
        # Accepting a renaming keeps the line.
        version = hash((replace(scope, follow_succession=True), settings, periods, now))
        if now.show == "renamings" and renamings.empty:
            notice("No name that stops is like one that starts, with like partners.")
        elif lines.empty:
            notice(
                "Nothing fits. Choose other periods or another kind of change, or clear the name."
            )
        elif now.chart:
            words = {"label": _name_list(table), "unit": table.measured, "caption": summary}
            names = [comparison.name_period(table, period) for period in periods]
            line = show_chart(lines, version, notes, periods=names, **words)
        else:
            line = show_table(lines, version)
            st.text(" ".join(notes))
    if line is not None:
        with evidence, reporting_errors():
            if now.show == "renamings":
                ends = _offer_renaming(table, renamings.loc[line])
            else:
                changed = found.flows if now.show == "flows" else found.entities[now.show]
                ends = {side: [changed[side][line]] for side in SIDES if side in changed}
            _show_rows(corpus, table, behind(ends))


def _summarise(
    table: FlowTable, found: Comparison, periods: tuple[Period, Period], categories: tuple[str, ...]
) -> str:
    before, after = (comparison.name_period(table, period) for period in periods)
    change = f" ({found.after / found.before - 1:+.0%})" if found.before > 0 else ""
    only = f", {table.category_name} {', '.join(categories)}" if categories else ""
    totals = [format_amount(total, table.currency) for total in (found.before, found.after)]
    lengths = [last - first for first, last in periods]
    before += ", which is longer" * (lengths[0] > lengths[1])
    after += ", which is longer" * (lengths[0] < lengths[1])
    what = table.name.capitalize() if table.unit == COUNT else f"Total {table.name}"
    return f"{what}{only}: {totals[0]} in {before}; {totals[1]}{change} in {after}."


def _name_list(table: FlowTable) -> str:
    now = COMPARE.read()
    if now.show == "renamings":
        return "Old name → new name"
    name = " → ".join(table.end(side).label for side in SIDES if now.show in (side, "flows"))
    return name if now.only == "all" else f"{name}: {_ONLY[now.only].lower()}"


def _show_choices(renamings: int) -> None:
    now = COMPARE.read()
    lists = {"left": "From", "right": "To", "flows": "Pairs"}
    lists["renamings"] = count(renamings, "likely renaming")
    only = [one for one in _ONLY if one != "moved" or now.show in SIDES]
    with st.container(horizontal=True, gap="xsmall"):
        st.segmented_control(
            "List",
            lists,
            format_func=lists.__getitem__,
            required=True,
            label_visibility="collapsed",
            **COMPARE.bind("show"),
        )
        st.selectbox(
            "Kind of change",
            only,
            format_func=_ONLY.__getitem__,
            label_visibility="collapsed",
            disabled=now.show == "renamings",
            width=155,
            **COMPARE.bind("only", shown=now.only if now.only in only else "all"),
        )
        st.text_input(
            "Find a name",
            placeholder="Find a name",
            label_visibility="collapsed",
            width=135,
            **control("compare.find", now.find, lambda to: COMPARE.change(find=to), typed=True),
        )
        st.segmented_control(
            "Show as",
            (True, False),
            format_func=lambda chart: "Chart" if chart else "Table",
            required=True,
            label_visibility="collapsed",
            **COMPARE.bind("chart"),
        )


def _narrow(lines: pd.DataFrame) -> pd.DataFrame:
    now = COMPARE.read()
    if now.only == "moved" and "moved" in lines:
        lines = lines[lines["moved"] >= _MOVED]
        weight = lines["moved"] * lines[["before", "after"]].abs().min(axis="columns")
        lines = lines.loc[weight.sort_values(ascending=False).index]
    elif now.only not in ("all", "moved") and now.show != "renamings":
        lines = lines[lines["status"] == now.only]
    if words := fold(now.find).split():
        names = lines.filter(["name", "formerly", "from", "to", "old", "new"]).to_numpy()
        texts = (fold(" ".join(line)) for line in names)
        lines = lines.loc[[all(word in text for word in words) for text in texts]]
    return lines


def _show_last_change() -> None:
    """With its Undo."""
    steps = current_steps()
    if st.session_state.get(_DISMISSED) != steps.turn:
        show_link_changes()
    elif steps.failed:
        notice(steps.said)
    elif made := UNDO.last:
        show_line(
            "dismissed", made.text, Action("Undo", "undo", partial(UNDO.undo, made)), most=200
        )


def _offer_renaming(table: FlowTable, line: pd.Series) -> dict[str, list[int]]:
    """Draws the buttons that accept, dismiss or withdraw it. Gives its entities, by side."""
    corpus, ids = whole_corpus(), [line["old_id"], line["new_id"]]

    def accept() -> None:
        record_link(corpus.store, ids[0], SUCCEEDED_BY, ids[1])
        SCOPE.change(follow_succession=True)
        st.session_state.pop(_DISMISSED, None)

    def withdraw() -> None:
        for link in read_links(corpus.store):
            if link.kind == SUCCEEDED_BY and link.left.now == ids[0]:
                delete_link(link.id)
        if not successions(read_links(corpus.store)):
            SCOPE.change(follow_succession=False)
        st.session_state.pop(_DISMISSED, None)

    def dismiss() -> None:
        steps = current_steps()
        steps.take(corpus.store, lambda: [differ(corpus.store, *ids)], teaching=False)
        st.session_state[_DISMISSED] = steps.turn

    def button(label: str, act: Callable[[], None], help: str | None = None) -> None:
        st.button(
            label,
            key=f"compare.renaming {label} {ids}",
            type="primary" if act is accept else "secondary",
            on_click=reporting_errors()(act),
            **editors_only(help=help),
        )

    with st.container(horizontal=True, gap="xsmall"):
        if len(known_rows(corpus, ids)) < len(ids):
            st.caption("These are plain values. Only entities can be joined.")
        elif line["status"] == "accepted":
            button("Withdraw this renaming", withdraw)
        else:
            button(
                "Accept", accept, "Records that the new name succeeded the old. They count as one."
            )
            button(
                "Dismiss", dismiss, "Records that they are different, so it is not suggested again."
            )
    side = next(side for side in SIDES if ENDS[side] == line["side"])
    return {side: np.flatnonzero(np.isin(table.end(side).ids, ids)).tolist()}


def _show_rows(corpus: Corpus, table: FlowTable, rows: np.ndarray) -> None:
    rows = rows[np.argsort(-np.abs(table.weight[rows]), kind="stable")]
    left, right = (
        Part(end.domain, tuple(end.ids[pd.unique(end.entity[rows])]))
        for end in (table.left, table.right)
    )
    heading = "In the two periods"
    explain = partial(quote_largest, corpus, table, rows, heading)
    pick = Pick(f"change:{hash(rows.tobytes())}", (left, right))
    show_evidence(corpus, Scene({}, start=(heading, pick), own_evidence=True, explain=explain))
