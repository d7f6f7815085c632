"""The designer beside the picture: its regions, its nodes and links, and the layout as text."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from clew.app.messages import reporting_errors
from clew.app.views.wording import distinct
from clew.core.corpus import Corpus
from clew.features.grid.analysis import file
from clew.features.grid.analysis.network import Kind, build_network, link_kinds, node_kinds
from clew.features.grid.analysis.substrate import Substrate
from clew.features.grid.page.changes import with_network
from clew.features.grid.page.draft import field, guarded, revise, show_problem
from clew.features.grid.page.library import layout_text
from clew.features.grid.page.regions import show_regions
from graph.model.errors import RefusedError

_TEXT = "designer.text"
_OWN_SIZES = "As each region says"


def show_designer(corpus: Corpus, substrate: Substrate | None) -> None:
    """With no `substrate`, its text could not be read, and only that can be edited."""
    with st.container(gap="xsmall"):
        with st.container():  # always there, so that the open tab stays open
            show_problem()
        if substrate is None:
            _show_text(layout_text(corpus.store))
            return
        regions, network, text = st.tabs(["Regions", "Nodes and links", "Text"])
        with regions, st.container(gap="xsmall"), reporting_errors():
            show_regions(build_network(corpus, substrate.nodes, substrate.links), substrate)
        with network, reporting_errors():
            _show_network(corpus, substrate)
        with text:
            _show_text(layout_text(corpus.store) or file.dump(substrate))


def _show_network(corpus: Corpus, substrate: Substrate) -> None:
    def choose_nodes(keys: tuple[str, ...]) -> None:
        if not keys:
            raise RefusedError("A layout needs nodes. Add another kind before removing this one.")
        revise(with_network(corpus, substrate, keys, substrate.links))

    def choose_links(keys: tuple[str, ...]) -> None:
        revise(with_network(corpus, substrate, substrate.nodes, keys))

    for label, kinds, chosen, store in (
        ("Nodes", node_kinds(corpus), substrate.nodes, choose_nodes),
        ("Links", link_kinds(corpus), substrate.links, choose_links),
    ):
        labels = _labels(kinds, chosen)
        st.multiselect(label, labels, format_func=labels.__getitem__, **field(label, chosen, store))
    network = build_network(corpus, substrate.nodes, substrate.links)
    sizes = {"": "The number of nodes"} | {
        one.name: f"The sum of: {one.label}" for one in network.attributes() if one.kind == "number"
    }
    size = substrate.size or ""
    if own := [one.size or size for one in substrate.regions if one.size]:
        size = own[0] if len(set(own)) == 1 and len(own) == len(substrate.regions) else _OWN_SIZES
    sizes = distinct(sizes | {size: sizes.get(size, size)})

    def choose_size(name: str) -> None:
        regions = tuple(replace(one, size=None) for one in substrate.regions)
        revise(replace(substrate, regions=regions, size=name or None))

    st.selectbox(
        "Size of a circle",
        sizes,
        format_func=sizes.__getitem__,
        **field("size", size, choose_size),
    )


def _labels(kinds: Sequence[Kind], chosen: Sequence[str]) -> dict[str, str]:
    labels = {kind.key: kind.label for kind in kinds}
    return distinct(labels | {key: key for key in chosen if key not in labels})


def _show_text(text: str) -> None:
    # A new box for each layout, so text with a mistake stays to be mended.
    key = f"{_TEXT} {hash(text)}"

    def apply() -> None:
        typed = st.session_state[key]
        revise(file.parse(typed), typed)

    with st.form("designer.form", border=False), st.container(gap="xsmall"):
        st.text_area("The layout as TOML", text, height=400, key=key, label_visibility="collapsed")
        st.form_submit_button("Apply text", on_click=guarded(apply))
