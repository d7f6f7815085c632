"""Says what stands out in a picture: its heaviest line, and the line that is most missed."""

import numpy as np
import pandas as pd

from clew.app.views.wording import count as say_count
from clew.app.views.wording import shorten
from clew.features.grid.analysis.counts import Counts, count
from clew.features.grid.analysis.links import TIE
from clew.features.grid.analysis.model import Links, Network
from clew.features.grid.analysis.placement import Placement

_MOST_CELLS = 400  # between which a gap is looked for
_EXPECTED = 1.5  # of a count. Below it, a gap is no surprise
_SHARE = 0.005  # the same for an amount, as a share of the total
_NAME_LENGTH = 50


def name_cell(placement: Placement, cell: int) -> str:
    """As in "Ann Lee", "Recipients (Democrat)" or "Papers (Year 2005, Times cited 10+)"."""
    number, x, y = placement.cells[["region", "x", "y"]].iloc[cell]
    region, parts = placement.regions[number], []
    for axis, at in ((region.y, y), (region.x, x)):
        one, name = axis.bins[at], shorten(axis.names[at], _NAME_LENGTH)
        if axis.attribute == "name" and one.role == "value":
            return name
        if axis.attribute:
            plain = axis.attribute == "name" or (one.role == "value" and name[:1].isalpha())
            parts.append(name if plain else f"{axis.label} {name}")
    return region.name + f" ({', '.join(parts)})" * bool(parts)


def say_headline(network: Network, placement: Placement, counts: Counts) -> str:
    """Of the lines that pass. A remainder such as "(others)" is no one, so it is left out."""
    lines, rest = counts.metalinks, placement.remainders
    named = lines[~rest[lines["source"]] & ~rest[lines["target"]]]
    named = named[(named["source"] != named["target"]) & (named["weight"] != 0)]
    if named.empty:
        return ""
    key = named["kind"].iloc[0]
    links, named = network.links[key], named[named["kind"] == key]

    def join(source: int, target: int) -> str:
        # Two roles that no tie gives a direction have a dash in their label.
        between = " → " if links.directed and " – " not in links.label else " – "
        return between.join(name_cell(placement, end) for end in (source, target))

    weights = named["weight"].abs()
    top, ties = named.loc[weights.idxmax()], int((weights == weights.max()).sum())
    title = "Heaviest line" + f" ({links.label})" * (lines["kind"].nunique() > 1)
    title += f", one of {ties:,}" * (ties > 1)
    said = f"{title}: {join(top['source'], top['target'])}, {_say_weight(links, top)}."
    if ties == len(named) > 1:
        said = ""
    # That no tie was read between two names says little about them.
    gap = None if key.startswith(TIE) else _gap(network, placement, lines[lines["kind"] == key])
    return f"{said} No line: {join(*gap)}.".strip() if gap else said


def _say_weight(links: Links, line: pd.Series) -> str:
    weight, links_in = line["weight"], say_count(int(line["count"]), "link")
    if links.currency is not None:
        amount = f"{weight:,.2f}".removesuffix(".00")
        return f"{amount} {links.currency}" if links.currency else f"weighing {amount}"
    if line["kind"].startswith("mentions"):
        return say_count(round(weight), "mention")
    # Between larger cells, one passage or mail may be behind many links.
    if links.unit and line["count"] == 1:
        return say_count(round(weight), links.unit)
    return links_in + f" weighing {weight:,.0f}" * bool(weight != line["count"])


def _gap(network: Network, placement: Placement, lines: pd.DataFrame) -> tuple[int, int] | None:
    """The two cells with no link, even unfiltered, whose other lines most lead one to expect one.

    Within each pair of regions, the expected weight is the product of theirs over the total.
    """
    cells, key = placement.cells, lines["kind"].iloc[0]
    if len(cells) > _MOST_CELLS:
        return None
    links, every = network.links[key], count(network, placement).metalinks
    every = every[every["kind"] == key]
    weights, joined = np.zeros((len(cells),) * 2), np.eye(len(cells), dtype=bool)
    weights[lines["source"], lines["target"]] = lines["weight"].abs()
    joined[every["source"], every["target"]] = True
    if not links.directed:
        weights, joined = np.maximum(weights, weights.T), joined | joined.T
    region = cells["region"].to_numpy()
    member = np.eye(len(placement.regions))[region]
    out, into = (weights @ member)[:, region], (member.T @ weights)[region]
    total = (member.T @ weights @ member)[np.ix_(region, region)]
    expected = np.divide(out * into, total, out=np.zeros_like(total), where=total > 0)
    expected[joined | _other_times(network, placement)] = 0
    expected[placement.remainders] = expected[:, placement.remainders] = 0
    if not links.directed:
        expected = np.triu(expected)
    source, target = divmod(int(expected.argmax()), len(cells))
    least = _EXPECTED if links.currency is None else _SHARE * weights.sum()
    return (source, target) if expected[source, target] >= least > 0 else None


def _other_times(network: Network, placement: Placement) -> np.ndarray:
    """By pair of cells: whether they are of two periods. No paper cites a later one."""
    cells = placement.cells
    period = np.full(len(cells), "", dtype=object)
    for number, region in enumerate(placement.regions):
        for side, axis in (("x", region.x), ("y", region.y)):
            name = axis.attribute
            if name and ("year" in name.casefold() or network.attribute(name).kind == "date"):
                own = (cells["region"] == number).to_numpy()
                period[own] = cells[f"{side}_label"].to_numpy()[own]
    dated = period != ""
    return np.outer(dated, dated) & (period[:, None] != period)
