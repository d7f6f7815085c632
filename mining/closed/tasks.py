"""Runs the search on threads, and joins what they find in an order that doesn't depend on them."""

import os
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from mining.closed.problem import Problem
from mining.closed.state import STATE, Output, Scratch

_UNBOUNDED = 1 << 60
_TASKS_PER_CORE = 24
_LINKS_PER_TASK = 200
_PATIENCE = 1_500_000_000  # in the search's units of effort: a second or two


class Itemsets(NamedTuple):
    """Arrays as in `Output`, and the support from which none was passed over."""

    nodes: np.ndarray
    sets: np.ndarray
    min_support: int


def find_all(problem: Problem, limit: int | None) -> Itemsets:
    """Every closed itemset, or at least the first `limit` of them."""
    links, cores = len(problem.incidence.basket_items), _cores()
    if not links:
        return _joined([], problem)
    items = len(problem.item_index)
    tasks = min(items, cores * _TASKS_PER_CORE, 1 + links // _LINKS_PER_TASK)
    ranges = pairwise(items * task // tasks for task in range(tasks, -1, -1))
    wanted = _UNBOUNDED if limit is None else min(limit, _UNBOUNDED)
    # Any one task may fill the limit, so under a limit few run ahead.
    ahead = tasks if limit is None else cores + 1
    parts: list[Itemsets] = []
    running: deque[Future[Itemsets]] = deque()
    with _threads(cores) as (pool, stop):
        while wanted > 0:
            for end, start in islice(ranges, ahead - len(running)):
                running.append(pool.submit(_run, problem, range(start, end), stop, limit=wanted))
            if not running:
                break
            parts.append(running.popleft().result())
            wanted -= len(parts[-1].sets)
    return _joined(parts, problem)


def find_best(problem: Problem, budget: int) -> Itemsets:
    """Search once, raising the support on the way. Sets met before a rise are returned too.

    One thread does it, so that the support rises at the same points in every run.
    """
    links = len(problem.incidence.basket_items)
    if not links:
        return _joined([], problem)
    budget = min(budget, _UNBOUNDED)
    patience = min(_PATIENCE + 100 * links + 1000 * budget, _UNBOUNDED)
    roots = range(len(problem.item_index))
    with _threads(1) as (pool, stop):
        return pool.submit(_run, problem, roots, stop, budget=budget, patience=patience).result()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _threads(count: int) -> Iterator[tuple[ThreadPoolExecutor, np.ndarray]]:
    """A pool and the flag that its searches poll. The caller only waits, so Ctrl-C reaches it."""
    pool, stop = ThreadPoolExecutor(count, "clew-mining"), np.zeros(1, np.int64)
    try:
        yield pool, stop
    finally:
        stop[0] = 1
        pool.shutdown(cancel_futures=True)


def _run(
    problem: Problem,
    roots: range,
    stop: np.ndarray,
    *,
    limit: int = _UNBOUNDED,
    budget: int = _UNBOUNDED,
    patience: int = _UNBOUNDED,
) -> Itemsets:
    from mining.closed.search import DONE, NEEDS_OUTPUT, search

    states = np.zeros(1, STATE)
    state = states[0]
    state["min_support"], state["min_size"] = problem.min_support, problem.min_size
    state["limit"], state["budget"], state["patience"] = limit, budget, patience
    state["root"], state["last_root"], state["depth"] = roots.stop, roots.start, -1
    scratch, output = Scratch.fitting(problem.incidence), Output.fitting(problem.incidence)
    while (need := search(states, problem.incidence, scratch, output, stop)) != DONE:
        if need == NEEDS_OUTPUT:
            output = output.with_more_room(state["found"])
        else:
            scratch = scratch.with_more_slots(state["words"])
    nodes, sets = output.nodes[: state["nodes"]], output.sets[: state["found"]]
    return Itemsets(nodes, sets, int(state["min_support"]))


def _joined(parts: list[Itemsets], problem: Problem) -> Itemsets:
    if sum(len(part.nodes) for part in parts) > np.iinfo(np.int32).max:
        raise MemoryError("Too many biclusters to hold. Raise the minimums or give a limit.")
    offset = 0
    for part in parts:
        part.nodes[:, 1] += offset  # a root's parent is never read
        part.sets[:, 0] += offset
        offset += len(part.nodes)
    nodes = np.concatenate([np.empty((0, 2), np.int32), *(part.nodes for part in parts)])
    sets = np.concatenate([np.empty((0, 3), np.int32), *(part.sets for part in parts)])
    return Itemsets(nodes, sets, problem.min_support)
