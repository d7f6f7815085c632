"""The compiled steps of the modularity search.

A graph is `(start, neighbour, weight, sent, received)`: symmetric CSR lists without loops, and
each node's share of the weight as rows and as columns. A coarse node holds both. Moving node i
into cluster c gains `links(i, c) - sent[i] * received[c] - received[i] * sent[c]`.
"""

import numpy as np

from mining.jit import kernel

Graph = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]

_NOISE = 1e-10  # of a node's weight: a smaller gain is rounding, and could cycle for ever
_VISITS = 30  # for each node, on average, in one call of `move`


@kernel
def pair_up(graph: Graph, within: np.ndarray, order: np.ndarray) -> tuple[np.ndarray, int]:
    """Each node that is still alone joins its best neighbouring group with the same `within`.

    Returns the groups, numbered from 0, and their count.
    """
    start, neighbour, weight, sent, received = graph
    n = len(sent)
    group, touched = np.empty(n, np.int64), np.empty(n, np.int64)
    links, group_sent, group_received = np.zeros(n), sent.copy(), received.copy()
    number = np.zeros(n, np.int64)  # at first, 1 marks a group that somebody has joined
    for i in range(n):
        group[i] = i
    for i in order:
        if number[i]:
            continue
        count = 0
        for e in range(start[i], start[i + 1]):
            if within[neighbour[e]] == within[i]:
                c = group[neighbour[e]]
                if links[c] == 0:
                    touched[count] = c
                    count += 1
                links[c] += weight[e]
        best, most = i, 0.0
        for t in range(count):
            c = touched[t]
            gain = links[c] - sent[i] * group_received[c] - received[i] * group_sent[c]
            links[c] = 0
            if gain > most:
                best, most = c, gain
        if best != i:
            group[i], number[best] = best, 1
            group_sent[best] += sent[i]
            group_received[best] += received[i]
    count = 0
    for i in range(n):
        if group[i] == i:
            number[i] = count
            count += 1
    for i in range(n):
        group[i] = number[group[i]]
    return group, count


@kernel
def contract(graph: Graph, group: np.ndarray, groups: int) -> Graph:
    """The graph with one node for each group."""
    start, neighbour, weight, sent, received = graph
    head, following = np.zeros(groups, np.int64), np.empty(len(sent), np.int64)  # lists, from 1
    new_sent, new_received = np.zeros(groups), np.zeros(groups)
    for i in range(len(sent)):
        following[i], head[group[i]] = head[group[i]], i + 1
        new_sent[group[i]] += sent[i]
        new_received[group[i]] += received[i]
    new_start, place = np.zeros(groups + 1, np.int64), np.zeros(groups, np.int64)
    new_neighbour, new_weight = np.empty(len(weight), np.uint32), np.empty(len(weight))
    size = 0
    for g in range(groups):
        i = head[g] - 1
        while i >= 0:
            for e in range(start[i], start[i + 1]):
                c = group[neighbour[e]]
                if c == g:
                    continue
                if place[c] > new_start[g]:
                    new_weight[place[c] - 1] += weight[e]
                else:
                    new_neighbour[size], new_weight[size] = c, weight[e]
                    size += 1
                    place[c] = size
            i = following[i] - 1
        new_start[g + 1] = size
    return new_start, new_neighbour[:size], new_weight[:size], new_sent, new_received


@kernel
def move(graph: Graph, labels: np.ndarray, k: int, order: np.ndarray) -> float:
    """Move nodes to the best of k clusters, in place, and then look again at their neighbours.

    A label of k means not placed yet. Returns the modularity gained. With a cluster for each node,
    one is always empty and beats all that the node has no link to, so those are not tried.
    """
    start, neighbour, weight, sent, received = graph
    n = len(sent)
    links, all_sent, all_received = np.zeros(k + 1), np.zeros(k + 1), np.zeros(k + 1)
    queue, resting = order.copy(), np.zeros(n, np.int64)
    sizes, empty, empties = np.zeros(k + 1, np.int64), np.empty(k, np.int64), 0
    for i in range(n):
        all_sent[labels[i]] += sent[i]
        all_received[labels[i]] += received[i]
        sizes[labels[i]] += 1
    unlimited = k >= n
    for c in range(k - 1, -1, -1):
        if sizes[c] == 0:
            empty[empties] = c
            empties += 1
    front, waiting, gained = 0, n, 0.0
    for _ in range(_VISITS * n):
        if waiting == 0:
            break
        i = queue[front]
        front, waiting, resting[i] = (front + 1) % n, waiting - 1, 1
        own = labels[i]
        all_sent[own] -= sent[i]
        all_received[own] -= received[i]
        for e in range(start[i], start[i + 1]):
            links[labels[neighbour[e]]] += weight[e]
        best, most, staying = own, -np.inf, 0.0
        if own < k:
            staying = links[own] - sent[i] * all_received[own] - received[i] * all_sent[own]
            most = staying + _NOISE * (sent[i] + received[i])
        for t in range(start[i + 1] - start[i] if unlimited else k):
            c = labels[neighbour[start[i] + t]] if unlimited else t
            gain = links[c] - sent[i] * all_received[c] - received[i] * all_sent[c]
            links[c] = 0
            if gain > most and c < k:
                best, most = c, gain
        if unlimited:
            if most < 0 and empties > 0 and (own == k or sizes[own] > 1):
                empties -= 1
                best, most = empty[empties], 0.0
            sizes[own] -= 1
            sizes[best] += 1
            if own < k and sizes[own] == 0:
                empty[empties] = own
                empties += 1
        all_sent[best] += sent[i]
        all_received[best] += received[i]
        if best != own:
            labels[i] = best
            gained += most - staying
            for e in range(start[i], start[i + 1]):
                j = neighbour[e]
                if resting[j] and labels[j] != best:
                    queue[(front + waiting) % n] = j
                    waiting, resting[j] = waiting + 1, 0
    return gained
