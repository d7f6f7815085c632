"""Cohesion, and the kinds of cluster that the paper describes."""

import numpy as np
import pytest
from scipy.linalg import block_diag

from mining.concepts import KINDS, foil_cluster, measure_cohesion, node_ranges


def judge(links):
    """Cohesion and kind, by the members of each node."""
    tree = foil_cluster(links)
    found = measure_cohesion(tree, links)
    return {
        tuple(sorted(tree.order[start:stop].tolist())): (value, KINDS[kind])
        for (start, stop), value, kind in zip(
            node_ranges(tree), found.values, found.kinds, strict=True
        )
    }


@pytest.mark.parametrize("scale", [1, 5])
def test_cohesion_is_the_mean_link_of_each_block(scale):
    random = np.random.default_rng(scale)
    links = np.triu(scale * random.random((30, 30)) * (random.random((30, 30)) < 0.4))
    links = np.maximum(links, links.T)
    judged = judge(links)
    assert len(judged) == 59
    for members, (value, _) in judged.items():
        pairs = [min(links[a, b], 1) for a in members for b in members if a < b]
        assert value == pytest.approx(np.mean(pairs or [0]))


def test_block_hourglass_band_and_scatter_get_their_kinds():
    hourglass = np.zeros((11, 11))
    hourglass[:6, :6] = hourglass[5:, 5:] = 1
    band = abs(np.arange(12)[:, None] - np.arange(12)) <= 2
    judged = judge(block_diag(np.full((5, 5), 3), hourglass, band, np.eye(30)))
    assert judged[tuple(range(5))] == (1, "strong")
    assert judged[tuple(range(5, 16))] == (pytest.approx(30 / 55), "two-part")
    assert judged[tuple(range(16, 28))] == (pytest.approx(21 / 66), "weak")
    assert judged[tuple(range(58))][1] == "noise"


def test_two_blocs_of_voters_are_two_part_even_with_a_straggler():
    rates = 0.4 + block_diag(np.full((6, 6), 0.5), np.full((6, 6), 0.5), 0.6)
    rates[12, :12] = rates[:12, 12] = 0.1
    judged = judge(rates)
    assert judged[tuple(range(6))] == (pytest.approx(0.9), "strong")
    assert judged[tuple(range(12))][1] == judged[tuple(range(13))][1] == "two-part"


def test_a_solid_block_that_does_not_stand_out_is_noise():
    judged = judge(np.ones((8, 8)))
    assert judged.pop(tuple(range(8))) == (1, "strong")
    assert {kind for _, kind in judged.values()} == {"noise"}


def test_links_must_fit_the_tree():
    assert judge(np.ones((1, 1))) == {(0,): (0, "noise")}
    assert judge(np.ones((0, 0))) == {}
    with pytest.raises(ValueError, match="3 by 3"):
        measure_cohesion(foil_cluster(np.eye(3)), np.eye(4))
