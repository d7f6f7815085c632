"""Previews the uploaded tables. Those with the same columns share one mapping."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from clew.app.messages import notice
from clew.app.views.wording import some
from clew.features.load.page.mapping import edit_mapping, show_cells, show_first_rows
from clew.features.load.page.uploads import Basket
from clew.features.load.page.wording import reword, sentence
from clew.loading.batches import entry_for, format_entries
from clew.loading.survey import Sample
from clew.loading.uploads import Staged
from graph.model.documents import make_id
from graph.model.errors import RefusedError
from graph.model.notes import Cap
from ingest.mapping import TableMap

_MOST_FORMS = 20
_SEPARATORS = {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar"}

Table = tuple[Staged, Sample]


def map_tables(basket: Basket, files: Sequence[Staged]) -> dict[Staged, list[TableMap]] | None:
    """The map file's entries for each file that has tables. None while one needs an answer."""
    groups: dict[tuple[str, ...], list[Table]] = defaultdict(list)
    for file in files:
        for sample in basket.survey(file).tables:
            groups[tuple(sample.columns)].append((file, sample))
    entries: dict[Staged, list[TableMap]] = defaultdict(list)
    ready = True
    for columns, tables in list(groups.items())[:_MOST_FORMS]:
        with st.container(border=True, gap="xsmall"):
            try:
                own = _map_group(basket, tables, f"{basket.key}.{make_id(*columns)}")
            except RefusedError as error:
                notice(str(error), icon=":orange[:material/warning:]")
                ready = False
                continue
            for (file, _), entry in zip(tables, own, strict=True):
                entries[file].append(entry)
            text = format_entries(own)
            st.download_button(
                "Download as a map file",
                text,
                "map.toml",
                icon=":material/download:",
                type="tertiary",
                help="To load such tables the same way from a terminal.",
                on_click="ignore",
                key=f"{basket.key}.{make_id(*columns)}.map",
            )
    if cap := Cap(_MOST_FORMS, len(groups), "kinds of table"):
        st.caption(
            f"{cap} The rest are read as Clew proposes. To change that, upload them by themselves."
        )
    return entries if ready else None


def _map_group(basket: Basket, tables: list[Table], key: str) -> list[TableMap]:
    names = [file.name + (f", sheet {one.sheet}" if one.sheet else "") for file, one in tables]
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
        st.markdown(":material/table:", width="content")
        st.text(some(names, 3), width="stretch")
        with st.popover("See the file", type="tertiary"):
            layout = _edit_layout(tables[0][1], key)
            samples = [_laid_out(basket, table, layout) for table in tables]
            if samples[0]:
                show_cells(samples[0], key)
    found = [sample for sample in samples if sample]
    if len(found) < len(samples) or any(one.columns != found[0].columns for one in found):
        file, sample = tables[0]
        problem = basket.survey(file, (entry_for(file.path.name, sample.sheet, layout),)).problem
        cause = f" {sentence(reword(basket.folder, problem))}" if problem else ""
        raise RefusedError(f"The settings under “See the file” do not fit.{cause}")
    mapping = edit_mapping(found, f"{key}.{make_id(*found[0].columns)}")
    show_first_rows(basket.folder, found[0], found[0].fitted(mapping), key)
    mapping = replace(mapping, header=layout.header, separator=layout.separator)
    return [
        entry_for(file.path.name, sample.sheet, sample.fitted(mapping))
        for (file, _), sample in zip(tables, found, strict=True)
    ]


def _edit_layout(sample: Sample, key: str) -> TableMap:
    with st.container(horizontal=True, width=640):
        header = st.number_input(
            "Row with the column names (0 if there is none)",
            min_value=0,
            value=None,
            placeholder="Found by Clew",
            key=f"{key}.header",
        )
        separator = None
        if sample.sheet is None:
            separator = st.selectbox(
                "Between columns",
                list(_SEPARATORS),
                index=None,
                format_func=_SEPARATORS.__getitem__,
                placeholder="Found by Clew",
                key=f"{key}.separator",
            )
    return TableMap(header=header, separator=separator)


def _laid_out(basket: Basket, table: Table, layout: TableMap) -> Sample | None:
    file, sample = table
    if layout == TableMap():
        return sample
    again = basket.survey(file, (entry_for(file.path.name, sample.sheet, layout),))
    return next((one for one in again.tables if one.sheet == sample.sheet), None)
