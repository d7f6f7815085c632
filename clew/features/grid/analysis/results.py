"""What `clew grid` gives: a substrate's metanodes and metalinks, as tables."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from clew.core.corpus import Corpus
from clew.core.tables import with_doubtful_note
from clew.defaults import AnyPath
from clew.features.grid.analysis import file
from clew.features.grid.analysis.counts import count
from clew.features.grid.analysis.network import build_network
from clew.features.grid.analysis.placement import place
from clew.features.grid.analysis.proposal import propose
from clew.features.grid.analysis.substrate import Substrate
from graph.db.store import Store
from graph.model.errors import RefusedError
from graph.saved.library import LAYOUTS


@dataclass(frozen=True, eq=False)
class Grid:
    """`toml` is the substrate, as a file would hold it.

    metanodes: id, region, x, y, count, size, linked, x_from, x_to, y_from, y_to
    metalinks: source, target, count, kind, weight, directed
    """

    metanodes: pd.DataFrame
    metalinks: pd.DataFrame
    toml: str
    notes: tuple[str, ...]


def find_substrate(store: Store, given: AnyPath) -> Substrate:
    """From a file, or else from those that are saved."""
    name = os.fspath(given)
    with suppress(OSError):  # a saved name may be too long for a file's
        if (path := Path(name)).exists() and not path.is_dir():
            return file.load(path)
    if found := LAYOUTS.read(store, name):
        return file.parse(found.text)
    saved = ", ".join(LAYOUTS.names(store))
    raise RefusedError(
        f'There is no file or saved substrate "{name}". '
        + (f"Saved are: {saved}. " if saved else "")
        + "`clew grid --toml` prints one to start from."
    )


def grid_tables(corpus: Corpus, given: AnyPath | None) -> Grid:
    substrate = propose(corpus) if given is None else find_substrate(corpus.store, given)
    network = build_network(corpus, substrate.nodes, substrate.links)
    placement = place(network, substrate)
    counts, regions = count(network, placement), placement.regions
    cells, links = counts.metanodes, counts.metalinks
    metanodes = cells[["id", "region", "x", "y", "count", "size", "linked"]].assign(
        region=[regions[n].name for n in cells["region"]], x=cells["x_label"], y=cells["y_label"]
    )
    for side in "xy":
        places = zip(cells["region"], cells[side], strict=True)
        bins = [getattr(regions[region], side).bins[n] for region, n in places]
        metanodes[f"{side}_from"] = pd.Series([one.low for one in bins], dtype=object)
        metanodes[f"{side}_to"] = pd.Series([one.high for one in bins], dtype=object)
    ids = cells["id"].to_numpy()
    metalinks = links[["source", "target", "count", "kind", "weight", "directed"]].assign(
        source=ids[links["source"]], target=ids[links["target"]]
    )
    notes = (*corpus.notes, *network.notes, *placement.notes)
    return with_doubtful_note(Grid(metanodes, metalinks, file.dump(substrate), notes), corpus)
