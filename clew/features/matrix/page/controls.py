"""The row of controls above the Matrix picture: what is compared, how, and the strip."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from clew.app.tie_choice import show_tie_choice
from clew.app.url_state import Section, control
from clew.app.views.wording import window_choices
from clew.core.corpus import Corpus
from clew.core.domains import DOCUMENTS, list_domains
from clew.core.tie_relations import tied_types
from clew.core.units import unit_name
from clew.features.matrix.analysis.builder import matrix_domains
from clew.features.matrix.analysis.model import MAX_ITEMS, Matrix
from clew.features.matrix.analysis.strips import strip_choices
from clew.features.matrix.analysis.threads import count_discussions
from clew.features.matrix.view import NO_STRIP, VIEW, MatrixSettings, choose_strip

SETTINGS = Section(VIEW.name, MatrixSettings)
_MEASURES = {"together": "Appearing together", "agreement": "Voting alike"}


def show_level() -> None:
    st.segmented_control(
        "Rows",
        ("names", "clusters"),
        format_func=str.capitalize,
        required=True,
        label_visibility="collapsed",
        **SETTINGS.bind("show"),
    )


def show_controls(corpus: Corpus, matrix: Matrix | None) -> None:
    """Without a matrix, as when the settings were refused, they show what the address asks for."""
    now = SETTINGS.read()
    domains = {domain.key: domain.label for domain in matrix_domains(corpus)}
    domain = now.domain or next(iter(domains), "")
    measure = "agreement" if now.votes else "together" if now.measure == "auto" else now.measure
    measures = _MEASURES | ({"together": "Ties"} if now.tie else {})
    if matrix is not None:
        domain, measure = matrix.domain.key, matrix.measure
        if matrix.through and not (matrix.signed or now.tie):
            measures["together"] = f"Same {matrix.through.name}"
    if measure == "threads" or (matrix is not None and count_discussions(corpus, matrix.domain)):
        measures["threads"] = "Threads written in"
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        _choose("Cluster", "domain", domains, domain, _cluster)
        _choose("By", "measure", measures, measure, partial(_measure, domain), width=160)
        if measure == "agreement":
            st.text_input(
                "Only these votes",
                placeholder="All, or first..last",
                help="Names of votes with commas between, or a range such as `V1..V247`.",
                width=150,
                **control("matrix.votes", now.votes, partial(_recount, "votes"), typed=True),
            )
        else:
            _ask_floor(matrix)
        _choose_strip(corpus, matrix, now)  # always, or the popover would move and close
        if measure != "agreement":
            ways = {"forward": "By whom they are tied to", "backward": "By who is tied to them"}
            show_tie_choice(corpus, "matrix", now, partial(_tie, corpus, domain), **ways)
        with st.popover("Options", icon=":material/tune:"), st.container(width=290, gap="xsmall"):
            _show_more(corpus, matrix, domain, measure)


def _ask_floor(matrix: Matrix | None) -> None:
    help = "A pair with less in common is not linked. Enter 1 to see them all."
    _ask_least("Fewest shared", "min_shared", matrix, help, width=145)


def _ask_least(label: str, field: str, matrix: Matrix | None, help: str, **more: Any) -> None:
    chosen = getattr(SETTINGS.read(), field) or None
    st.number_input(
        label,
        1,
        10**9,
        None,
        placeholder=f"{getattr(matrix, field):,} (auto)" if matrix else "Automatic",
        help=f"{help} Empty the box to let Clew choose.",
        **control(f"matrix.{field}", chosen, lambda least: _recount(field, least or 0)),
        **more,
    )


def _choose_strip(corpus: Corpus, matrix: Matrix | None, now: MatrixSettings) -> None:
    names, shown = {NO_STRIP: "Nothing"}, NO_STRIP
    if matrix:
        names |= {name: name for name in strip_choices(corpus, matrix)}
        shown = choose_strip(corpus, matrix, now) or NO_STRIP
    _choose("Colour by", "strip", names, shown, lambda to: SETTINGS.change(strip=to))


def _show_more(corpus: Corpus, matrix: Matrix | None, domain: str, measure: str) -> None:
    now, unit = SETTINGS.read(), unit_name(corpus)
    if measure == "together" and not now.tie:
        windows = window_choices(unit)
        _choose("Linked by sharing a", "window", windows, now.window, disabled=bool(now.through))
    unit = {"agreement": "vote", "threads": "thread"}.get(measure, "tie" if now.tie else unit)
    _ask_least(f"Fewest {unit}s", "min_support", matrix, "Names with fewer are left out.")
    others = [one for one in list_domains(corpus) if one.key not in (domain, DOCUMENTS)]
    if measure == "agreement":
        _ask_floor(matrix)
        roles = [one.name for one in others if one.kind == "role"]
        st.multiselect(
            "Ways to vote",
            list(dict.fromkeys([*now.positions, *roles])),
            placeholder="Automatic",
            help="The roles or values that count as a vote cast, such as yea and nay.",
            accept_new_options=True,
            select_all=False,
            **control(
                "matrix.positions", now.positions, lambda to: _recount("positions", tuple(to))
            ),
        )
    is_found = measure == "agreement" or now.tie or (matrix and matrix.through and not now.through)
    usual = "Automatic" if is_found else "Nothing: they must meet"
    label = "What is voted on" if measure == "agreement" else "Compare by what both are linked to"
    if measure != "threads":
        _choose(label, "through", {"": usual} | {one.key: one.label for one in others}, now.through)
    st.number_input(
        "Most names",
        2,
        MAX_ITEMS,
        step=100,
        help="The commonest are kept.",
        **control("matrix.top", now.top, partial(_recount, "top")),
    )
    st.button("Back to the defaults", on_click=_start_again, args=[now.domain])


def _choose(
    label: str,
    field: str,
    options: Mapping[str, str],
    shown: str,
    store: Callable[[str], None] | None = None,
    **more: Any,
) -> None:
    labels = options if shown in options else {shown: shown, **options}
    bound = control(f"matrix.{field}", shown, store or partial(_recount, field))
    st.selectbox(label, list(labels), format_func=labels.__getitem__, **bound, **more)


def _recount(field: str, value: object) -> None:
    """Other counts make another tree, on which the old distance means something else."""
    SETTINGS.change(**{field: value}, max_distance=None)


def _tie(corpus: Corpus, domain: str, **changes: Any) -> None:
    """A type that the chosen kinds do not touch gives way to one that they do."""
    if kinds := changes.get("tie"):
        types = tied_types(corpus)
        types = types[types["kind"].isin(kinds)]
        if len(types) and domain not in {*types["source"], *types["target"]}:
            changes |= {"domain": types["source"].iloc[0], "through": ""}
    if SETTINGS.read().measure == "threads":
        changes["measure"] = "auto"
    SETTINGS.change(**{"domain": domain, **changes}, min_support=0, min_shared=0, max_distance=None)


def _cluster(domain: str) -> None:
    now = SETTINGS.read()
    _start_again(domain)
    SETTINGS.change(tie=now.tie, direction=now.direction, alleged=now.alleged)


def _start_again(domain: str) -> None:
    now = SETTINGS.read()
    SETTINGS.write(MatrixSettings(domain=domain, labels=now.labels, show=now.show))


def _measure(domain: str, measure: str) -> None:
    _start_again(domain)
    SETTINGS.change(measure=measure)
