"""Mining on a cluster gives the same biclusters in the same order."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from clew.core.executor import mining_on, search_executor
from mining.closed import closed_biclusters, strongest_biclusters
from tests.support.cluster import die_once

MATRIX = np.random.default_rng(0).random((90, 70)) < 0.2


def spelled(found):
    sides = (found.row_membership(), found.col_membership())
    members = [(side.indptr.tolist(), side.indices.tolist()) for side in sides]
    return members, found.truncated, found.min_rows, found.min_cols


def test_a_search_is_split_and_outlives_a_worker(cluster, tmp_path):
    with mining_on(cluster.address), search_executor() as executor:
        dying = executor.submit(die_once, tmp_path / "died")
        for search, options in (
            (closed_biclusters, {}),
            (closed_biclusters, {"limit": 500}),
            (strongest_biclusters, {"budget": 50_000}),
            (strongest_biclusters, {"budget": 100}),
        ):
            there = search(MATRIX, executor=executor, **options)
            assert spelled(there) == spelled(search(MATRIX, **options))
        assert dying.result() == "done"
    assert len(cluster.alive()) == 1


@pytest.mark.parametrize("spare", [-200, -1, 0, 1])
def test_parts_are_used_only_where_one_search_gives_the_same(spare):
    class Counting(ThreadPoolExecutor):
        def submit(self, function, problem, roots, *rest, **options):
            whole.append(len(roots) == len(problem.item_index))
            return super().submit(function, problem, roots, *rest, **options)

    whole, options = [], {"min_rows": 2, "min_cols": 3}
    options["budget"] = len(closed_biclusters(MATRIX, **options)) + spare
    with Counting(2) as executor:
        there = strongest_biclusters(MATRIX, executor=executor, **options)
    assert spelled(there) == spelled(strongest_biclusters(MATRIX, **options))
    assert len(whole) > 3
    assert any(whole) == (spare < 0)
