"""Runs the search on threads or an executor, and joins what they find in one fixed order."""

import os
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from mining.closed.problem import Problem
from mining.closed.state import STATE, Output, Scratch

_UNBOUNDED = 1 << 60
_TASKS_PER_CORE = 24
_EXECUTOR_TASKS = 64  # each is sent the whole problem
_EXECUTOR_AHEAD = 16
_LINKS_PER_TASK = 200
_MAX_EFFORT = 1_500_000_000  # in the search's units of effort: a second or two


class Itemsets(NamedTuple):
    """Arrays as in `Output`, and the support from which none was passed over."""

    nodes: np.ndarray
    sets: np.ndarray
    min_support: int
    effort: int = 0


def find_all(problem: Problem, limit: int | None, executor: Executor | None = None) -> Itemsets:
    """Every closed itemset, or at least the first `limit` of them."""
    wanted = _UNBOUNDED if limit is None else min(limit, _UNBOUNDED)
    parts: list[Itemsets] = []
    if len(problem.incidence.basket_items):
        with closing(_parts(problem, executor, wanted)) as found:
            parts = list(found)
    return _joined(parts, problem)


def find_best(problem: Problem, budget: int, executor: Executor | None = None) -> Itemsets:
    """Search once, raising the support on the way. Sets met before a rise are returned too.

    One thread does it, so that the support rises at the same points in every run. An executor
    first tries it in parts, which give the same if the support would never have risen.
    """
    links = len(problem.incidence.basket_items)
    if not links:
        return _joined([], problem)
    budget = min(budget, _UNBOUNDED)
    max_effort = min(_MAX_EFFORT + 100 * links + 1000 * budget, _UNBOUNDED)
    roots = range(len(problem.item_index))
    if executor and (parts := _parts_within(problem, executor, budget, max_effort)):
        return _joined(parts, problem)
    with _running_on(executor, 1) as (pool, stop):
        return pool.submit(
            _run, problem, roots, stop, budget=budget, max_effort=max_effort
        ).result()


def _parts_within(
    problem: Problem, executor: Executor, budget: int, max_effort: int
) -> list[Itemsets]:
    """The whole search in parts, or none if together they pass the budget or `max_effort`."""
    parts: list[Itemsets] = []
    with closing(_parts(problem, executor, budget + 1, max_effort)) as found:
        for part in found:
            parts.append(part)
            budget, max_effort = budget - len(part.sets), max_effort - part.effort
            if min(budget, max_effort) < 0 or part.min_support > problem.min_support:
                return []
    return parts


def _parts(
    problem: Problem, executor: Executor | None, wanted: int, max_effort: int = _UNBOUNDED
) -> Generator[Itemsets, None, None]:
    """What each range of roots holds, in the search's own order, until `wanted` sets are found."""
    links, items, cores = len(problem.incidence.basket_items), len(problem.item_index), _cores()
    most = _EXECUTOR_TASKS if executor else cores * _TASKS_PER_CORE
    tasks = min(items, most, 1 + links // _LINKS_PER_TASK)
    ranges = pairwise(items * task // tasks for task in range(tasks, -1, -1))
    # Any one task may fill the limit, so under a limit few run ahead.
    ahead = tasks if wanted >= _UNBOUNDED else _EXECUTOR_AHEAD if executor else cores + 1
    running: deque[Future[Itemsets]] = deque()
    with _running_on(executor, cores) as (pool, stop):
        try:
            while wanted > 0:
                for end, start in islice(ranges, ahead - len(running)):
                    roots = range(start, end)
                    running.append(
                        pool.submit(_run, problem, roots, stop, limit=wanted, max_effort=max_effort)
                    )
                if not running:
                    break
                part = running.popleft().result()
                wanted -= len(part.sets)
                yield part
        finally:
            for future in running:
                future.cancel()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _running_on(executor: Executor | None, threads: int) -> Iterator[tuple[Executor, np.ndarray]]:
    """A pool and the flag that its searches poll. The caller only waits, so Ctrl-C reaches it."""
    pool, stop = executor or ThreadPoolExecutor(threads, "clew-mining"), np.zeros(1, np.int64)
    try:
        yield pool, stop
    finally:
        stop[0] = 1
        if not executor:
            pool.shutdown(cancel_futures=True)


def _run(
    problem: Problem,
    roots: range,
    stop: np.ndarray,
    *,
    limit: int = _UNBOUNDED,
    budget: int = _UNBOUNDED,
    max_effort: int = _UNBOUNDED,
) -> Itemsets:
    from mining.closed.search import DONE, NEEDS_OUTPUT, search

    states = np.zeros(1, STATE)
    state = states[0]
    state["min_support"], state["min_size"] = problem.min_support, problem.min_size
    state["limit"], state["budget"], state["max_effort"] = limit, budget, max_effort
    state["root"], state["last_root"], state["depth"] = roots.stop, roots.start, -1
    scratch, output = Scratch.fitting(problem.incidence), Output.fitting(problem.incidence)
    while (need := search(states, problem.incidence, scratch, output, stop)) != DONE:
        if need == NEEDS_OUTPUT:
            output = output.with_more_room(state["found"])
        else:
            scratch = scratch.with_more_slots(state["words"])
    nodes, sets = output.nodes[: state["nodes"]], output.sets[: state["found"]]
    return Itemsets(nodes, sets, int(state["min_support"]), int(state["effort"]))


def _joined(parts: list[Itemsets], problem: Problem) -> Itemsets:
    if sum(len(part.nodes) for part in parts) > np.iinfo(np.int32).max:
        raise MemoryError("Too many biclusters to hold. Raise the minimums or give a limit.")
    nodes = np.concatenate([np.empty((0, 2), np.int32), *(part.nodes for part in parts)])
    sets = np.concatenate([np.empty((0, 3), np.int32), *(part.sets for part in parts)])
    offset = first = 0
    for part in parts:  # which may be read-only, if they came from another process
        nodes[offset : offset + len(part.nodes), 1] += offset  # a root's parent is never read
        sets[first : first + len(part.sets), 0] += offset
        offset, first = offset + len(part.nodes), first + len(part.sets)
    return Itemsets(nodes, sets, problem.min_support)
