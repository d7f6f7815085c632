"""Controls for what is projected: the table, an upload, and its columns."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import partial

import streamlit as st

from clew.app.lines import attempt, show_outcome
from clew.app.parser_pool import parse
from clew.app.roles import editors_only
from clew.app.state import current_workspace
from clew.app.url_state import control
from clew.app.views.wording import distinct
from clew.core.corpus import Corpus
from clew.core.domains import entity_domains
from clew.features.projection.analysis.api import delete_upload, upload_table
from clew.features.projection.analysis.builder import make_table
from clew.features.projection.analysis.source import OTHERS, TableSource, list_sources
from clew.features.projection.analysis.table import Table
from clew.features.projection.analysis.topics import MAX_TOPICS
from clew.features.projection.page.history import SETTINGS, restart, switch_to
from clew.features.projection.view import ProjectionSettings
from clew.features.projection.view.settings import PLAIN
from graph.db.store import Store
from graph.model.errors import RefusedError

_PLACE = "table"
_FILE, _SHEET = "projection.file", "projection.sheet"
_ONE_SHEET = (".csv", ".tsv")


def show_choice(corpus: Corpus, source: TableSource | None) -> None:
    """A table whose attributes were changed under Options keeps its place in the list."""
    # Each type and role has a table of partners, and so many would bury the others.
    offered = sorted(list_sources(corpus), key=lambda one: one.kind == "partners")
    if source:
        same = [(one.kind, one.of) == (source.kind, source.of) for one in offered]
        at = same.index(True) if any(same) else len(offered)
        offered = [*offered[:at], source, *offered[at + 1 :]]
    seen: Counter[str] = Counter()
    labels = {}
    for one in offered:  # two uploads may have one name
        seen[one.label] += 1
        labels[one.key] = one.label + (f" ({seen[one.label]})" if seen[one.label] > 1 else "")
    labels = distinct(labels)
    st.selectbox(
        "Table",
        labels,
        index=None if source is None else 0,
        format_func=labels.__getitem__,
        placeholder="Choose a table",
        label_visibility="collapsed",
        width=215,
        **control("projection.table", source and source.key, _open),
    )


def show_upload(store: Store, source: TableSource | None) -> None:
    upload = attempt(_PLACE, _upload)
    st.file_uploader(
        "A CSV file or spreadsheet, with a row for each item",
        key=_FILE,
        on_change=upload,
        **editors_only(),
    )
    if (file := st.session_state[_FILE]) and not file.name.lower().endswith(_ONE_SHEET):
        st.text_input("Sheet", placeholder="The largest", key=_SHEET, on_change=upload)
    if source and source.kind == "file":
        st.button(
            "Delete the open table from this case",
            icon=":material/delete:",
            on_click=attempt(_PLACE, partial(_delete, store, source)),
            **editors_only(help="The file that you uploaded is not touched."),
        )
    show_outcome(_PLACE)


def show_columns(corpus: Corpus, source: TableSource, table: Table | None) -> None:
    """Without a `table`, as when it is refused, the controls that may mend it still show."""
    if table is not None:
        colours, colour = ["", PLAIN, *map(str, table.colours)], SETTINGS.read().colour
        st.selectbox(
            "Colour by",
            colours,
            format_func=lambda name: {"": "Automatic", PLAIN: "Nothing"}.get(name, name),
            **SETTINGS.bind("colour", shown=colour if colour in colours else ""),
        )
    _show_attributes(corpus, source)
    names = list(source.ignore)
    with suppress(RefusedError):
        whole = make_table(corpus, replace(source, ignore=()))
        by_columns = source.kind in ("records", "query", "file")
        names = [*map(str, whole.raw.columns if by_columns else whole.attributes.names), *names]
    st.multiselect(
        "Leave out",
        list(dict.fromkeys(names)),
        placeholder="Nothing",
        help="These don't count towards distances. A column can still colour the map.",
        **control(
            "projection.ignore",
            source.ignore,
            lambda to: restart(source=replace(source, ignore=tuple(to)).key),
        ),
    )


def _show_attributes(corpus: Corpus, source: TableSource) -> None:
    if source.kind in ("topics", "meaning"):
        label, choices = "Topics" if source.kind == "topics" else "Themes", {"": "Automatic"}
        choices |= {str(n): str(n) for n in range(2, MAX_TOPICS + 1)}
    elif source.kind in ("entities", "passages", "partners"):
        label, choices = "Attributes", {"": "Any entities"}
        if source.kind == "partners":
            choices = {OTHERS: "Entities of other kinds", **choices}
        choices |= {domain.key: domain.label for domain in entity_domains(corpus)}
    else:
        return
    choices = distinct(choices | {source.by: choices.get(source.by, source.by)})
    st.selectbox(
        label,
        choices,
        format_func=choices.__getitem__,
        **control(
            "projection.by",
            source.by,
            lambda to: restart(source=replace(source, by=to, ignore=()).key),
        ),
    )


def _open(key: str | None) -> None:
    if key:
        switch_to(ProjectionSettings(source=key, mode=SETTINGS.read().mode))


def _delete(store: Store, source: TableSource) -> str:
    delete_upload(store, source)
    switch_to(ProjectionSettings(mode=SETTINGS.read().mode))
    return f"Deleted {source.by}."


def _upload() -> str | None:
    if not (file := st.session_state[_FILE]):
        return None
    sheet = st.session_state.get(_SHEET, "").strip() or None
    if file.name.lower().endswith(_ONE_SHEET):  # the field may be left over from a workbook
        sheet = None
    kept = upload_table(current_workspace(), file.name, file.getvalue(), sheet=sheet, parse=parse)
    _open(kept.key)
    return f"Opened {file.name}. It stays in this case's list of tables."
