"""Whether a chain has found the dense clumps in which most networks keep their short cycles.

Foster et al. (2010) show the clumps for triangles. A chain from a random network builds them
slowly, and one that starts from cliques loses them slowly. If the two agree, both have settled.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from .._base.arrays import Floats, Ints
from .._base.run import Run
from .._engine.batch import WATCHED_FILLS, Batch
from .._engine.engine import Engine
from .._statistics.term import Columns

CLIQUES_NOTE = (
    " So many triangles make cliques likely, in these networks as in all with the same values; "
    "gwesp holds clustering without that."
)
CLIQUES_WARNING = (
    "among networks with so many triangles, most pack them into a few cliques, and a check from a "
    "start full of cliques did not show that the chain has found those. The triangles are right, "
    "but other statistics may not be; use gwesp for clustering, which does not form cliques"
)

# Pairs of chains run this many at a time, until they plainly agree or differ, or up to the most.
_PAIRS, _MOST_PAIRS = 6, 24
# They agree if the p-value of their difference is above the first, and differ below the second.
_AGREE_P, _DIFFER_P = 0.3, 0.002
# The engine's probe that counts pairs of triangles on one edge.
_OVERLAP = 3
# A start counts as condensed if it has this share of a chain's overlap, which allows for chance.
LEAST_CONDENSED = 0.8
# Random streams that no draw uses.
_FIRST_INDEX = 2**60
# The engine's counts of other short cycles. They have no condensed start, so they are doubted
# whenever they exceed this many times their number by chance, and this many more.
CYCLES = ("matched_triangles", "four_cycles", "cycles")
_TIMES_CHANCE, _MORE_THAN_CHANCE = 3, 20


def triangle_overlap(edges: Ints) -> Ints:
    """The number of pairs of triangles that share an edge, as an array of one."""
    from scipy.sparse import coo_array

    nodes = int(edges.max(initial=0)) + 1
    half = coo_array((np.ones(len(edges), np.int64), tuple(edges.T)), (nodes, nodes)).tocsr()
    whole = half + half.T
    shared = ((whole @ whole) * half).data
    return np.array([(shared * (shared - 1) // 2).sum()])


def _p_value(differences: Floats) -> float:
    from scipy.special import stdtr

    if len(differences) < 2 or not differences.any():
        return 1
    # The counts are whole, so even differences that are all alike have some error.
    error = np.sqrt((differences.var(ddof=1) + 1) / len(differences))
    return float(2 * stdtr(len(differences) - 1, -abs(differences.mean()) / error))


def starts_agree(fill: Callable[..., Batch], classes: Ints, run: Run) -> bool | None:
    """Whether watched chains end alike from both starts, or None if cliques do not matter."""
    differences = np.empty(0)
    for first in range(0, _MOST_PAIRS, _PAIRS):
        numbers = np.arange(first, first + _PAIRS)
        chosen, indices = classes[numbers % len(classes)], _FIRST_INDEX + numbers
        condensed = fill(chosen, indices, run=run, condensed=True)
        reached = np.isin(condensed.fills, WATCHED_FILLS)
        if not reached.any():
            break
        usual = fill(chosen[reached], indices[reached] + _MOST_PAIRS, run=run)
        # Other terms, such as degree mixing, may block the cliques. Such a start proves nothing.
        if (
            condensed.halfway[reached, _OVERLAP].mean()
            < LEAST_CONDENSED * usual.end[:, _OVERLAP].mean()
        ):
            return False
        change = (condensed.end[reached] - usual.end)[np.isin(usual.fills, WATCHED_FILLS), _OVERLAP]
        differences = np.append(differences, change)
        p_value = _p_value(differences)
        # So few pairs show their own spread poorly, so a first difference has to be confirmed.
        # Nor does agreement count until as many have reached their class as are run at a time.
        agree = p_value >= _AGREE_P and len(differences) >= _PAIRS
        if agree or (p_value <= _DIFFER_P and first > 0):
            break
    return _p_value(differences) > _DIFFER_P if len(differences) else None


def cycle_warnings(columns: Columns, engine: Engine, edges: Ints, run: Run) -> list[str]:
    """Doubts a network that has far more short cycles than one with the same degrees."""
    sizes = [term.size for term in columns.terms]
    is_cycle = np.repeat([term.spec.kind in CYCLES for term in columns.terms], sizes)
    if not is_cycle.any():
        return []
    # The ends are paired afresh, within their modes. That makes a few loops and doubles, which go.
    rng, ends = np.random.default_rng(0), np.sort(edges, axis=1)
    if len(engine.sizes) == 1:
        ends = np.sort(rng.permutation(ends.ravel()).reshape(-1, 2), axis=1)
    else:
        ends[:, 1] = rng.permutation(ends[:, 1])
    random = np.unique(ends[ends[:, 0] != ends[:, 1]], axis=0)
    own, chance = engine.count(edges, run), engine.count(random, run)
    if not (own > _TIMES_CHANCE * chance + _MORE_THAN_CHANCE)[is_cycle].any():
        return []
    return [
        "among networks with so many more short cycles than chance, most pack them into a few "
        "dense clumps, which the chain may not have found. The targeted statistics are right, but "
        "others may not be; gwesp and gwdsp hold clustering without that"
    ]
