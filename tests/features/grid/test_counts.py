"""Metanodes and metalinks against a plain group-by, and where stray nodes go."""

from collections import Counter
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from clew.features.grid.analysis.counts import LinkFilter, Range, count, follow
from clew.features.grid.analysis.network import Links, Values, plain_network
from clew.features.grid.analysis.placement import even_out, place
from clew.features.grid.analysis.substrate import Axis, Region, Substrate
from graph.model.errors import RefusedError

NAMES = ["A", "B", "Elsewhere"]


def network_of(nodes, **links):
    """A node is a dict of lists of values. A link is a source, a target and a weight."""
    values = {}
    for name, kind in (("n", "number"), ("tag", "text")):
        rows = [(at, one) for at, node in enumerate(nodes) for one in sorted(node.get(name, ()))]
        value = np.array([one for _, one in rows], dtype=float if kind == "number" else object)
        values[name] = Values(np.array([at for at, _ in rows], dtype=int), value, kind)
    arrays = {}
    for kind, rows in links.items():
        source, target, weight = np.array(rows, dtype=int).reshape(-1, 3).T
        arrays[kind] = Links(source, target, weight.astype(float), directed=kind != "with")
    return plain_network([node.get("type", "A") for node in nodes], arrays, values)


def rarely(strategy, otherwise=None):
    return st.integers(0, 3).flatmap(lambda n: strategy if n == 3 else st.just(otherwise))


several = st.sampled_from(["each", "each", "lowest", "highest"])
edges = st.sets(st.integers(-1, 9), min_size=2, max_size=4).map(lambda one: tuple(sorted(one)))
rules = st.sampled_from(["auto", "equal", "quantile", "values"])
tags = st.lists(st.sampled_from("pqrs"), min_size=1, unique=True).map(tuple)
axes = st.one_of(
    st.builds(Axis, st.just("n"), edges, st.none(), several),
    st.builds(Axis, st.just("n"), rules, st.integers(1, 4), several),
    st.builds(Axis, st.just("tag"), tags, st.none(), several),
    st.builds(Axis, st.just("tag"), st.just("auto"), st.integers(1, 4), several),
    st.none(),
)


@st.composite
def cases(draw):
    most = draw(st.sampled_from([1, 3]))
    node = {
        "type": st.sampled_from("AABC"),
        "n": st.sets(st.integers(0, 18).map(lambda n: n / 2), max_size=most),
        "tag": st.sets(st.sampled_from("pqrs"), max_size=most),
    }
    nodes = draw(st.lists(st.fixed_dictionaries(node), min_size=3, max_size=10))
    index = st.integers(0, len(nodes) - 1)
    some = st.lists(st.tuples(index, index, st.integers(1, 9)), min_size=4, max_size=20)
    links = {"to": draw(some), "with": draw(some)}
    regions = tuple(Region(one, (("type", (one,)),), draw(axes), draw(axes)) for one in "AB")
    name, ids = st.sampled_from(NAMES), st.sets(index).map(lambda s: tuple(f"n{n}" for n in s))
    ways = st.sampled_from(["outgoing", "incoming"])
    ranges = st.builds(
        Range, name, st.sampled_from("xy"), ways, st.integers(0, 1), st.integers(0, 3)
    )
    chosen = LinkFilter(
        tuple(draw(st.lists(st.tuples(st.sampled_from(list(links)), name, name), max_size=2))),
        tuple(draw(st.lists(ranges, max_size=3))),
        *(draw(rarely(ids)) for _ in range(3)),
    )
    return nodes, links, Substrate(regions=regions, size="n"), chosen


def plain_bins(node, axis, bins):
    """The bins of a node, from nothing but what each bin says that it holds."""
    if axis is None:
        return {0}
    values = sorted(node[axis.attribute])
    values = {"each": values, "lowest": values[:1], "highest": values[-1:]}[axis.several]

    def having(role):
        return [n for n, one in enumerate(bins) if one.role == role]

    def holds(one, value):
        if one.role not in ("range", "below", "above"):
            return one.role == "value" and one.low == value
        return (one.low is None or one.low <= value) and (one.high is None or value < one.high)

    found = [[n for n, one in enumerate(bins) if holds(one, v)] or having("others") for v in values]
    return {only for (only,) in found or [having("missing")]}


def plain_cells(node, substrate, placement):
    number = min("ABC".index(node["type"]), 2)
    region, placed = (*substrate.regions, Region(""))[number], placement.regions[number]
    across = plain_bins(node, region.x, placed.x.bins)
    return set(product([number], across, plain_bins(node, region.y, placed.y.bins)))


def passes(chosen, start, end):
    """Each end is a node and one of its cells."""
    for way, ids, (node, (region, x, y)) in (
        ("outgoing", chosen.starts, start),
        ("incoming", chosen.ends, end),
    ):
        if ids is not None and f"n{node}" not in ids:
            return False
        for one in chosen.ranges:
            applies = (one.region, one.direction) == (NAMES[region], way)
            if applies and not one.first <= (x if one.axis == "x" else y) <= one.last:
                return False
    return chosen.touches is None or bool({f"n{start[0]}", f"n{end[0]}"} & {*chosen.touches})


@settings(max_examples=120, deadline=None)
@given(cases())
def test_counts_equal_a_plain_group_by_under_any_bins_and_filters(case):
    nodes, links, substrate, chosen = case
    network = network_of(nodes, **links)
    placement = place(network, substrate)
    found = count(network, placement, chosen)

    cells = [plain_cells(node, substrate, placement) for node in nodes]
    counts, weights, between, linked, visible = Counter(), Counter(), Counter(), set(), {}
    for kind, rows in links.items():
        for source, target, weight in rows:
            ends = product(*([(n, cell) for cell in cells[n]] for n in (source, target)))
            ways = (1, -1) if kind == "with" else (1,)
            ends = [two for two in ends if any(passes(chosen, *two[::way]) for way in ways)]
            regions = [min(cells[source])[0], min(cells[target])[0]]
            order = sorted if kind == "with" else list
            between[kind, *order(regions)] += bool(ends)
            if any((kind, *[NAMES[n] for n in regions[::way]]) in chosen.hidden for way in ways):
                ends = []
            visible.setdefault(kind, []).append(bool(ends))
            linked |= {end for two in ends for end in two}
            for pair in {tuple(order([a[1], b[1]])) for a, b in ends}:
                counts[kind, *pair] += 1
                weights[kind, *pair] += weight

    metanodes, metalinks = found.metanodes, found.metalinks
    keys = list(zip(metanodes["region"], metanodes["x"], metanodes["y"], strict=True))
    members = {key: [n for n, own in enumerate(cells) if key in own] for key in set().union(*cells)}
    assert keys == sorted(members)
    assert metanodes["id"].is_unique
    assert list(metanodes["count"]) == [len(members[key]) for key in keys]
    assert list(metanodes["size"]) == [sum(sum(nodes[n]["n"]) for n in members[k]) for k in keys]
    assert list(metanodes["linked"]) == [sum(cell == key for _, cell in linked) for key in keys]
    pairs = [
        (kind, keys[a], keys[b]) for kind, a, b in metalinks[["kind", "source", "target"]].values
    ]
    assert dict(zip(pairs, metalinks["count"], strict=True)) == counts
    assert dict(zip(pairs, metalinks["weight"], strict=True)) == weights
    assert {kind: list(mask) for kind, mask in found.visible.items()} == visible
    assert found.pairs.set_index(["kind", "source", "target"])["count"].to_dict() == between


def test_strays_get_a_place_and_a_bin_holds_only_its_lower_edge():
    nodes = [{"n": [n]} for n in (1989, 1990, 1999, 2000, 2010)] + [{}, {"type": "B"}]
    region = Region("Papers", (("TYPE", ("a",)),), Axis("n", (1990, 2000, 2010)), box=(0, 0, 1, 1))
    placement = place(network_of(nodes), Substrate(regions=(region,)))
    assert dict(placement.cells[["id", "count"]].values) == {
        "cell:Papers|(no value)|": 1,
        "cell:Papers|before 1990|": 1,
        "cell:Papers|1990–1999|": 2,
        "cell:Papers|2000–2009|": 1,
        "cell:Papers|2010+|": 1,
        "cell:Elsewhere||": 1,
    }
    assert [one.box for one in placement.regions] == [(0, 0, 1, 0.5), (0, 0.5, 1, 0.5)]


def test_regions_with_the_same_edges_line_up():
    regions = tuple(Region(one, (("type", (one,)),), Axis("n", (0, 5))) for one in "AB")
    network = network_of([{"n": [7]}, {"type": "B"}])
    for region in place(network, Substrate(regions=regions)).regions:
        assert region.x.labels == ["(no value)", "0–4", "5+"]


def test_links_are_followed_from_nodes_or_cells_either_way():
    network = network_of([{"tag": t} for t in "ppqq"], to=[(0, 2, 1), (1, 2, 1), (2, 3, 1)])
    placement = place(network, Substrate(regions=(Region("All", x=Axis("tag")),)))
    assert list(follow(network, placement, ["cell:All|p|"])) == [2]
    assert list(follow(network, placement, ["n2", "gone"], "incoming")) == [0, 1]
    assert list(follow(network, placement, ["n2"], "both")) == [0, 1, 3]
    only_q = LinkFilter(ranges=(Range("All", "x", "outgoing", 1, 1),))
    assert list(follow(network, placement, ["n2"], "both", only_q)) == [3]


def test_evening_out_looks_only_at_the_regions_own_nodes():
    nodes = [{"n": [n]} for n in range(40)] + [{"type": "B", "n": [1000]}] * 40
    substrate = Substrate(regions=(Region("A", (("type", ("A",)),)),))
    assert even_out(network_of(nodes), substrate, 0, Axis("n", (0, 1, 2))).bins == (0, 20, 40)


def test_too_many_values_are_refused_before_they_are_multiplied_out(monkeypatch):
    monkeypatch.setattr("clew.features.grid.analysis.placement.MAX_ROUTES", 10)
    network = network_of([{"tag": "pqrs"}] * 2, to=[(0, 1, 1)])
    with pytest.raises(RefusedError, match='several = "lowest"'):
        count(network, place(network, Substrate(regions=(Region("All", x=Axis("tag")),))))
