import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mining.network.louvain import communities
from mining.network.measures import adjacency, h_index, pagerank

SIZE = 12
PAIRS = st.lists(st.tuples(st.integers(0, SIZE - 1), st.integers(0, SIZE - 1)), max_size=40)


def columns(pairs):
    return np.array(list(pairs), dtype=int).reshape(-1, 2).T


@given(PAIRS)
def test_the_h_index_follows_its_definition(works):
    def slow(owner):
        cited = [count for one, count in works if one == owner]
        return max(h for h in range(len(cited) + 1) if sum(count >= h for count in cited) >= h)

    assert h_index(*columns(works), SIZE).tolist() == [slow(owner) for owner in range(SIZE)]


@given(PAIRS)
def test_pagerank_equals_that_of_networkx(pairs):
    graph = nx.empty_graph(SIZE, nx.DiGraph)
    graph.add_edges_from((a, b) for a, b in pairs if a != b)
    slow = nx.pagerank(graph, tol=1e-11, max_iter=500)
    found = pagerank(adjacency(*columns(pairs), SIZE))
    assert found == pytest.approx([slow[node] for node in range(SIZE)], abs=1e-7)


def test_communities_come_largest_first_and_leave_out_lone_nodes():
    small, large = nx.complete_graph(range(1, 4)), nx.complete_graph(range(4, 9))
    matrix = adjacency(*columns([*small.edges, *large.edges, (3, 4), (9, 9)]), 10)
    assert communities(matrix).tolist() == [-1, 1, 1, 1, 0, 0, 0, 0, 0, -1]
    assert communities(adjacency(*columns([]), 2)).tolist() == [-1, -1]


def test_communities_repeat_and_are_as_good_as_those_of_networkx():
    graph = nx.powerlaw_cluster_graph(600, 3, 0.3, seed=1)
    matrix = adjacency(*columns(graph.edges), len(graph))
    labels = communities(matrix)
    assert labels.tolist() == communities(matrix).tolist()
    ours = [np.flatnonzero(labels == label).tolist() for label in set(labels)]
    theirs = nx.community.louvain_communities(graph, seed=0)
    assert nx.community.modularity(graph, ours) > nx.community.modularity(graph, theirs) - 0.02


def test_weights_decide_rank_and_communities():
    graph = nx.complete_graph(6)
    for a, b, link in graph.edges(data=True):
        link["weight"] = 20 + a if a % 2 == b % 2 else 1
    matrix = nx.to_scipy_sparse_array(graph)
    assert communities(matrix).tolist() == [0, 1, 0, 1, 0, 1]
    assert pagerank(matrix) == pytest.approx(list(nx.pagerank(graph, tol=1e-11).values()))
