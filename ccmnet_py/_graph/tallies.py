"""A network's nodes by degree, and its pairs by shared partners and by distance.

Entry k of a tally counts those with the value k. No table has an entry for every pair of nodes.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._base.arrays import Ints
from .network import Network

# Shared partners are counted for about this many two-paths at a time, which bounds the memory.
_TWO_PATHS_AT_ONCE = 2_000_000
# One search follows as many sources as a word has bits.
_BITS = 64


def _adjacency(network: Network) -> Any:
    """Square and sparse, even with two modes."""
    from scipy.sparse import csr_array

    ends = np.concatenate([network.edges, network.edges[:, ::-1]])
    return csr_array((np.ones(len(ends), np.int32), tuple(ends.T)), (network.n, network.n))


def degree_tally(network: Network, mode: int | None = None) -> Ints:
    """Of all nodes, or of mode 1 or 2."""
    if mode is None:
        return np.bincount(network.degrees)
    return np.bincount(np.split(network.degrees, network.sizes[:1])[mode - 1])


def _shared_partners(network: Network, edges_only: bool) -> Iterator[Ints]:
    """For each pair that has any, their number, in blocks of rows."""
    adjacency = _adjacency(network)
    block = np.cumsum(adjacency @ network.degrees.astype(np.int64)) // _TWO_PATHS_AT_ONCE
    starts = np.unique(block, return_index=True)[1].tolist()
    for start, stop in zip(starts, [*starts[1:], network.n], strict=True):
        rows = adjacency[start:stop]
        shared = rows @ adjacency
        pairs = (shared.multiply(rows) if edges_only else shared).tocoo()
        yield pairs.data[pairs.row + start < pairs.col]


def partner_tally(network: Network, *, edges_only: bool) -> Ints:
    """Of the edges, or of all pairs of nodes, by the number of partners that their ends share."""
    tally = np.zeros(network.degrees.max(initial=0) + 1, np.int64)
    for shared in _shared_partners(network, edges_only):
        tally += np.bincount(shared, minlength=len(tally))
    pairs = len(network.edges) if edges_only else math.comb(network.n, 2)
    tally[0] = pairs - tally[1:].sum()
    return tally[: np.flatnonzero(tally).max(initial=0) + 1]


def _newly_reached(adjacency: Any, sources: Ints, bits: Ints) -> Iterator[int]:
    """The pairs of a source and a node at distance 1, 2 and so on. No node may be isolated."""
    neighbours, starts = adjacency.indices.astype(np.intp), adjacency.indptr[:-1].astype(np.intp)
    frontier = np.zeros(len(starts), np.uint64)
    frontier[sources] = np.uint64(1) << bits.astype(np.uint64)
    unseen = ~frontier
    while True:
        frontier = np.bitwise_or.reduceat(frontier.take(neighbours), starts) & unseen
        found = int(np.bitwise_count(frontier).sum())
        if not found:
            return
        unseen ^= frontier
        yield found


def distance_tally(network: Network) -> Ints:
    """Of all pairs of nodes, by geodesic distance. Entry 0 counts the pairs that no path joins.

    It searches breadth first from 64 nodes of every component at once, with a bit for each.
    """
    from scipy.sparse.csgraph import connected_components

    adjacency = _adjacency(network)
    component = connected_components(adjacency, directed=False)[1]
    size = np.bincount(component)[component]
    # With the largest components first, those that still have sources are the leading rows.
    order = np.lexsort((component, -size))
    adjacency, component, size = adjacency[order][:, order], component[order], size[order]
    place = np.arange(network.n) - np.unique(component, return_index=True)[1][component]
    ordered_pairs: Counter[int] = Counter()
    for first in range(0, size.max(initial=0), _BITS):
        active = np.count_nonzero(size > max(first, 1))
        if not active:
            break
        if active < adjacency.shape[0]:
            adjacency = adjacency[:active, :active]
        sources = np.flatnonzero((place[:active] >= first) & (place[:active] < first + _BITS))
        found = _newly_reached(adjacency, sources, place[sources] - first)
        ordered_pairs.update(dict(enumerate(found, 1)))
    reached = [ordered_pairs[distance] // 2 for distance in sorted(ordered_pairs)]
    return np.array([math.comb(network.n, 2) - sum(reached), *reached], np.int64)
