import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse, stats

from mining.incidence import Incidence
from mining.leads.chains import best_paths, overlaps
from mining.leads.groups import Block, score, trim
from mining.leads.support import find_support
from mining.leads.surprise import link_evidence, surprise, weigh_biclusters

SIZE = 60


def support_of(documents, original=None):
    """A document is (left members, right members). Each other member has one of its own."""
    documents = [*documents, *(([n], [n]) for n in range(20, SIZE))]
    left, right = (np.zeros((len(documents), SIZE), dtype=np.int32) for _ in range(2))
    for index, (rows, cols) in enumerate(documents):
        left[index, list(rows)] = right[index, list(cols)] = 1
    own = np.arange(len(documents))
    stand_ins = np.array([(original or {}).get(index, index) for index in own])
    sides = (Incidence.of(sparse.csr_array(side)) for side in (left, right))
    return find_support(sparse.csr_array(left.T @ right), *sides, own, stand_ins)


def block(support, rows, cols):
    return Block(support, "left", "right", np.array(rows), np.array(cols))


APART = [([row], [col]) for row in range(3) for col in range(3)]
TOGETHER = ([0, 1, 2], [0, 1, 2])


def surprise_of(documents, original=None):
    return score([block(support_of(documents, original), *TOGETHER)]).surprise


def test_one_document_and_its_copies_are_no_evidence():
    assert surprise_of([TOGETHER]) == 0
    assert surprise_of([TOGETHER] * 4, original={1: 0, 2: 0, 3: 0}) == 0
    assert surprise_of([TOGETHER] * 4) > surprise_of([TOGETHER] * 2) > 0


def test_long_documents_count_for_less_than_ones_about_the_group():
    long = [([0, 1, 2, *range(n, n + 8)], [0, 1, 2, *range(n, n + 8)]) for n in (3, 11)]
    assert surprise_of(long) < surprise_of([TOGETHER] * 2) / 2


def test_hubs_are_less_surprising_than_rare_names_with_the_same_links():
    busy = [([hub], [n]) for hub in range(3) for n in range(3, 20)]
    busy += [(cols, rows) for rows, cols in busy]
    assert surprise_of(APART + busy) < surprise_of(APART) / 3


def test_whole_votes_give_the_poisson_tail_up_to_three_documents():
    votes, expected = np.array([0, 1, 2, 3.0]), np.full(4, 0.05)
    assert link_evidence(votes, expected) == pytest.approx(-stats.poisson.logsf(votes - 1, 0.05))
    assert link_evidence(np.array([500.0]), np.array([5.0])) == pytest.approx(3 * np.log(100))


def test_trimming_drops_a_bystander():
    support = support_of([*APART, ([0, 1, 2, 3], [0, 1, 2])])
    (kept,) = trim([block(support, [0, 1, 2, 3], [0, 1, 2])]).blocks
    assert (kept.rows.tolist(), kept.cols.tolist()) == TOGETHER


members = st.lists(st.integers(0, 4), min_size=1, max_size=4, unique=True).map(sorted)


@given(st.lists(st.tuples(members, members), min_size=1, max_size=8))
def test_scoring_many_at_once_equals_scoring_each(documents):
    support = support_of(documents)
    rows, cols = (
        sparse.csr_array(np.array([np.isin(range(SIZE), side) for side in sides]))
        for sides in zip(*documents, strict=True)
    )
    each = [score([block(support, *document)]).surprise for document in documents]
    assert surprise(*weigh_biclusters(support, rows, cols)) == pytest.approx(each)


def test_overlap_is_the_jaccard_index():
    before = sparse.csr_array([[1, 1, 1, 0]])
    after = sparse.csr_array([[1, 1, 0, 1], [0, 0, 1, 1], [0, 0, 0, 1]])
    assert [overlaps(before, after, least).indices.tolist() for least in (0, 0.5, 0.6)] == [
        [0, 1],
        [0],
        [],
    ]


@given(st.lists(st.integers(0, 4), min_size=2, max_size=4), st.integers(0, 999))
def test_paths_come_best_first_and_none_is_missed(sizes, seed):
    random = np.random.default_rng(seed)
    gains = [random.normal(size=size) for size in sizes]
    steps = [random.random(shape) < 0.6 for shape in itertools.pairwise(sizes)]
    every = [
        path
        for path in itertools.product(*map(range, sizes))
        if all(step[pair] for step, pair in zip(steps, itertools.pairwise(path), strict=True))
    ]
    every.sort(key=lambda path: -sum(gain[item] for gain, item in zip(gains, path, strict=True)))
    assert list(best_paths(gains, list(map(sparse.csr_array, steps)))) == every


def test_the_best_path_is_found_without_listing_the_rest():
    gains, step = np.arange(100.0), sparse.csr_array(np.ones((100, 100)))
    assert next(best_paths([gains] * 10, [step] * 9)) == (99,) * 10
