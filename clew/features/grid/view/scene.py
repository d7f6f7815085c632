"""Builds the Grid's scene from a corpus and the settings."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

from clew.app.views.contract import Scene
from clew.app.views.selection import Picks
from clew.core.corpus import Corpus
from clew.core.links import links_in
from clew.features.grid.analysis import file
from clew.features.grid.analysis.network import build_network
from clew.features.grid.analysis.placement import place
from clew.features.grid.analysis.proposal import propose
from clew.features.grid.analysis.substrate import Substrate
from clew.features.grid.view.filters import filter_of
from clew.features.grid.view.payload import draw_scene
from clew.features.grid.view.picks import find_pick, locate
from clew.features.grid.view.reasons import explain_line
from clew.features.grid.view.settings import GridSettings, Side
from graph.model.errors import RefusedError
from graph.saved.substrates import list_substrates, read_substrate

_MOST_CELLS = 20_000


def work_shown(corpus: Corpus) -> Hashable:
    """The saved substrates and the asserted links, either of which a scene may show."""
    said = tuple((one.link.kind, one.left, one.right) for one in links_in(corpus))
    return hash((tuple(list_substrates(corpus.store).items()), said))


def choose_substrate(corpus: Corpus, settings: GridSettings) -> Substrate:
    if settings.substrate:
        return file.parse(settings.substrate)
    if not settings.saved:
        return propose(corpus)
    text = read_substrate(corpus.store, settings.saved)
    if text is None:
        raise RefusedError(f'No layout is saved as "{settings.saved}". Open another under Layouts.')
    return file.parse(text)


def build(corpus: Corpus, settings: GridSettings) -> Scene:
    substrate = choose_substrate(corpus, settings)
    network = build_network(corpus, substrate.nodes, substrate.links)
    if not len(network):
        return Scene({}, empty="This layout has no nodes in this scope. Choose others in Design.")
    placement = place(network, substrate)
    if len(placement.cells) > _MOST_CELLS:
        raise RefusedError(
            f"This layout fills {len(placement.cells):,} cells, and a picture can hold "
            f"{_MOST_CELLS:,}. Use fewer bins, or count them with `clew grid`."
        )
    sides: tuple[Side, ...] = ("A", "B") if settings.compare else ("A",)
    filters = {side: filter_of(network, placement, settings, side) for side in sides}
    sized = network.attribute(substrate.size).label if substrate.size else ""
    scene = draw_scene(network, placement, settings, filters, sized=sized)
    named = scene.data["nodes"] and frozenset(scene.data["nodes"]["id"])
    return replace(
        scene,
        groups=Picks(partial(find_pick, corpus, network, placement, filters)),
        locate=partial(locate, network, placement, named),
        explain=partial(explain_line, corpus, network, placement, filters),
    )
