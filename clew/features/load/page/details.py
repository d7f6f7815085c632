"""The rarer parts of a table's form: headings that are names, and columns about a name."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from clew.app.views.wording import count
from clew.loading.survey import Sample
from ingest.mapping import EntityMap, WideMap

_HEADING_TYPES = ("Item", "Vote", "Event", "Topic", "Person", "Organization", "Location")
_MOST_VALUES = 50


def edit_facts(entities: Sequence[EntityMap], columns: list[str], key: str) -> list[EntityMap]:
    edited = []
    for entity in entities:
        name = " + ".join(entity.columns)
        others = [column for column in columns if column not in entity.columns]
        label, about, own = st.columns(3, gap="xsmall", vertical_alignment="bottom")
        label.text(name)
        attributes = about.multiselect(
            "Described by",
            others,
            default=[column for column in entity.attributes if column in others],
            select_all=False,
            placeholder="None",
            help="Columns such as a party or a job title, which are kept with the name.",
            key=f"{key}.attributes.{name}",
        )
        identifiers = own.multiselect(
            "Identified by",
            others,
            default=[column for column in entity.identifiers if column in others],
            select_all=False,
            placeholder="None",
            help="Columns such as a mail address, whose values belong to that name alone.",
            key=f"{key}.identifiers.{name}",
        )
        edited.append(replace(entity, attributes=tuple(attributes), identifiers=tuple(identifiers)))
    return edited


def edit_wide(samples: Sequence[Sample], taken: Sequence[str], key: str) -> tuple[WideMap, ...]:
    """A run of columns whose headings are entities. Those in `taken` are passed over."""
    columns = samples[0].columns
    start, end, kind = st.columns(3, gap="xsmall")
    first = start.selectbox(
        "Headings are names, from",
        columns,
        index=None,
        placeholder="None",
        help="For a table with a column for each vote, meeting or topic. "
        "A row is connected to the headings under which it has a mark.",
        key=f"{key}.wide.first",
    )
    if first is None:
        return ()
    last = end.selectbox("To", columns, index=len(columns) - 1, key=f"{key}.wide.last")
    type = kind.selectbox(
        "Type of the headings", _HEADING_TYPES, accept_new_options=True, key=f"{key}.wide.type"
    )
    low, high = sorted(map(columns.index, (first, last)))
    chosen = tuple(column for column in columns[low : high + 1] if column not in taken)
    if not chosen:
        st.caption("These columns are all in use above.")
        return ()
    cells = st.multiselect(
        f"Marks that count in {count(len(chosen), 'column')}",
        sorted({cell for one in samples for cell in one.commonest_cells(chosen, _MOST_VALUES)}),
        accept_new_options=True,
        select_all=False,
        placeholder="All but blank, 0, no and the like",
        key=f"{key}.wide.cells",
    )
    roles = []
    for cell in cells:
        label, meaning = st.columns([1, 2], gap="xsmall", vertical_alignment="center")
        label.text(f"{cell} means")
        role = meaning.text_input(
            "Meaning", cell, label_visibility="collapsed", key=f"{key}.wide.role.{cell}"
        )
        roles.append((cell, role.strip() or cell))
    return (WideMap(chosen, type or _HEADING_TYPES[0], roles=tuple(roles)),)
