# SPDX-License-Identifier: GPL-2.0-only
"""Where a network's nodes and links go in a drawing. The same network gets the same drawing."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path

Points: TypeAlias = NDArray[np.float64]
Rows: TypeAlias = Sequence[Mapping[str, Any]]

_MAX_NODES = 1000  # The layout's cost grows with the square of the number.


def _ends(link: Mapping[str, Any]) -> tuple[int, int]:
    return link["from_node"], link["to_node"]


def _distances(numbers: list[int], links: Rows) -> Points:
    """In hops. Unconnected parts are a little further apart than any connected nodes."""
    index = {number: i for i, number in enumerate(numbers)}
    pairs = [(index[a], index[b]) for a, b in map(_ends, links) if a in index and b in index]
    ends = np.array(pairs, dtype=np.int32).reshape(-1, 2).T
    graph = coo_array((np.ones(len(pairs)), tuple(ends)), shape=(len(numbers),) * 2)
    hops: Points = shortest_path(graph.tocsr(), directed=False, unweighted=True)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    return hops


def _relax(points: Points, wanted: Points, free: NDArray[np.bool_]) -> Points:
    """Stress majorization: moves the free points until they are about the wanted distances."""
    weights = np.divide(1, wanted**2, out=np.zeros_like(wanted), where=wanted > 0)
    # A nudge parts the nodes that the graph does not tell apart.
    nudge = np.random.default_rng(0).normal(0, 1e-3 * wanted.max(), points.shape)
    points = points + nudge * free[:, None]
    for _ in range(min(300, 30_000 // len(points))):
        apart = np.hypot(*(np.subtract.outer(axis, axis) for axis in points.T))
        push = weights * wanted / np.maximum(apart, 1e-9 * wanted.max())
        moved = (weights - push) @ points + push.sum(1)[:, None] * points
        points[free] = ((points + 3 * moved / weights.sum(1)[:, None]) / 4)[free]
    return points


def place(nodes: Rows, links: Rows) -> dict[int, Points]:
    """Each node's position: its own, or else one from its distances to the others.

    Of a large network that lacks positions, only the nodes that calls reached are placed.
    """
    given = {n["node"]: np.array([n["x"], n["y"]], float) for n in nodes if n["x"] is not None}
    numbers = [node["node"] for node in nodes]
    if len(given) == len(nodes):
        return given
    if len(nodes) > _MAX_NODES:
        reached = {end for link in links if link["entered"] for end in _ends(link)}
        numbers = [n["node"] for n in nodes if n["node"] in reached or n["dropped"]] or numbers[:1]
    if len(numbers) == 1:
        return {numbers[0]: np.zeros(2)}
    hops = _distances(numbers, links)
    free = np.array([number not in given for number in numbers])
    known = np.array([given[number] for number in numbers if number in given]).reshape(-1, 2)
    if len(known) > 1 and np.ptp(known, axis=0).any():
        hops *= np.hypot(*np.ptp(known, axis=0)) / hops[np.ix_(~free, ~free)].max()
        points = known[hops[:, ~free].argmin(1)]
    else:  # Classical scaling gives the outline.
        squares = hops**2 - (hops**2).mean(0)
        values, vectors = np.linalg.eigh(squares.mean(1, keepdims=True) - squares)
        points = vectors[:, :-3:-1] * np.sqrt(np.maximum(values[:-3:-1], 0) / 2)
        points *= np.where(points[0] > 0, -1, 1)  # The first node goes to the left.
        free[:] = True
    return dict(zip(numbers, _relax(points, hops, free), strict=True))


def route(links: Rows, places: Mapping[int, Points]) -> list[Points]:
    """A line for each link. Those between the same two nodes bow apart."""
    total = Counter(map(_ends, links))
    drawn: Counter[tuple[int, int]] = Counter()
    along = np.linspace(0, 1, 17)[:, None]
    lines = []
    for ends in map(_ends, links):
        start, step = places[ends[0]], places[ends[1]] - places[ends[0]]
        bow = (drawn[ends] - (total[ends] - 1) / 2) / total[ends]
        drawn[ends] += 1
        across = 2 * bow * along * (1 - along) * np.array([-step[1], step[0]])
        lines.append((start + along * step + across)[:: 1 if bow else 8])
    return lines
