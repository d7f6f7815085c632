"""The Flows page's controls: the relation, its weight, and how it is clustered and labelled."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from clew.app.state import current_corpus
from clew.app.tie_choice import show_tie_choice
from clew.app.url_state import Section, control
from clew.app.views.wording import window_choices
from clew.core.corpus import Corpus
from clew.core.domains import (
    Domain,
    find_domain,
    list_domains,
    payment_domains,
)
from clew.core.main_relation import default_relation
from clew.core.tie_relations import are_tied, suited_types
from clew.core.units import unit_name
from clew.features.flows.analysis.levels import MAX_K
from clew.features.flows.analysis.measures import COUNT, WEIGHT, weight_choices
from clew.features.flows.analysis.source import category_choices, opening_window
from clew.features.flows.analysis.table import SIDES, FlowTable
from clew.features.flows.page.periods import COMPARE
from clew.features.flows.view import VIEW, FlowSettings, can_cluster_again, cluster_again, restart
from graph.model.errors import RefusedError

SETTINGS = Section(VIEW.name, FlowSettings)
_METHODS = {"links": "Partners", "series": "Time series", "cutoff": "No clusters"}
_WEIGHTS = {COUNT: ("Count", "Row count"), WEIGHT: ("Amount", "All amounts")}
_LABELS = {"beside": "Beside their bars", "stacked": "As many as fit each cluster"}


def side_choices(corpus: Corpus) -> list[Domain]:
    return [*list_domains(corpus), *payment_domains(corpus)]


def label_weights(names: list[str]) -> dict[str, str]:
    """A box tells its options by their labels, so Clew's own give way to a column's."""
    own = {key: other if usual in names else usual for key, (usual, other) in _WEIGHTS.items()}
    return {name: own.get(name, name) for name in names}


def current(corpus: Corpus) -> FlowSettings:
    """The address's settings, with the default relation where it names none."""
    now = SETTINGS.read()
    if now.left and now.right:
        return now
    left, right = default_relation(corpus) or ("", "")
    now = replace(now, left=now.left or left, right=now.right or right)
    if left and now.linked_by == "auto" and (now.left, now.right) == (left, right):
        return replace(now, window=opening_window(corpus, left, right))
    return now


def show_controls(corpus: Corpus, now: FlowSettings, table: FlowTable | None) -> None:
    comparing = COMPARE.read().open
    domains = {domain.key: domain.label for domain in side_choices(corpus)}
    weights = label_weights(weight_choices(corpus))
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        for side, label in (("left", "From"), ("right", "To")):
            shown = getattr(now, side)
            with suppress(RefusedError):  # the picture's place gives the cause
                shown = find_domain(corpus, shown).key
            _choose(now, label, side, domains, shown, found="", search_left="", search_right="")
        unit = now.weight or (table.unit if table else COUNT)
        _choose(now, "Weigh by", "weight", weights, unit, width=135)
        if not comparing:
            _choose(now, "Cluster by", "method", _METHODS, now.method, width=135)
            st.button(
                "Cluster again",
                help="Filters keep the clusters. This makes new ones from what passes the filters.",
                disabled=not can_cluster_again(now),
                on_click=lambda: SETTINGS.write(cluster_again(now)),
            )
        show_tie_choice(corpus, "flows", now, partial(_tie, corpus, now))
        with st.popover("Options", icon=":material/tune:"), st.container(width=290, gap="xsmall"):
            _show_more(corpus, now, table)
        with st.container(width="content", height=40, border=False, vertical_alignment="center"):
            st.toggle("Compare periods", **COMPARE.bind("open"))


def _show_more(corpus: Corpus, now: FlowSettings, table: FlowTable | None) -> None:
    st.number_input(
        "Number of clusters",
        1,
        MAX_K,
        None,
        placeholder="Automatic",
        disabled=now.method == "cutoff",
        **control("flows.k", now.k or None, lambda k: _change(now, k=k or 0)),
    )
    st.selectbox("Names", _LABELS, format_func=_LABELS.__getitem__, **SETTINGS.bind("labels"))
    columns = {"": "Nothing"} | {name: name for name in category_choices(corpus)}
    category = now.category or (table.category_name if table else "")
    _choose(now, "Filter by", "category", columns, category, categories=())
    if COMPARE.read().open and not corpus.scope.follow_succession:
        st.toggle("Join accepted renamings", **COMPARE.bind("join_renamed"))
    if not now.tie:
        _choose(now, "Linked by sharing a", "window", window_choices(unit_name(corpus)), now.window)


def _tie(corpus: Corpus, now: FlowSettings, **changes: Any) -> None:
    """Sides that the chosen kinds do not join give way to two that they do."""
    if kinds := changes.get("tie"):
        window, joined = replace(now, **changes).linked_by, False
        with suppress(RefusedError):
            left, right = (find_domain(corpus, side) for side in (now.left, now.right))
            joined = are_tied(corpus, left, right, window)
        if not joined and (types := suited_types(corpus, kinds)):
            changes |= {"left": types[0], "right": types[1], "found": "", "weight": None}
    _change(now, **changes)


def _choose(
    now: FlowSettings,
    label: str,
    field: str,
    options: Mapping[str, str],
    shown: str,
    *,
    width: Any = "stretch",
    **reset: Any,
) -> None:
    labels = {shown: shown, **options} if shown not in options else options
    bound = control(f"flows.{field}", shown, lambda to: _change(now, **{field: to}, **reset))
    st.selectbox(label, list(labels), format_func=labels.__getitem__, width=width, **bound)


def _change(now: FlowSettings, **changes: Any) -> None:
    settled = replace(SETTINGS.read(), left=now.left, right=now.right, window=now.window)
    if sides := {side: changes[side] for side in SIDES if side in changes}:
        with suppress(RefusedError):  # a window that nobody chose follows the sides
            corpus, then = current_corpus(), replace(now, **sides)
            if now.window == opening_window(corpus, now.left, now.right):
                changes["window"] = opening_window(corpus, then.left, then.right)
    if now.window == "sentence" and any(changes.get(s, "").startswith("role:") for s in SIDES):
        changes["window"] = "auto"  # a sender stands in no sentence
    SETTINGS.write(restart(replace(settled, **changes)))
