"""Finds degree distributions whose ERGM splits into a sparse phase and a dense one.

Edge ends can be paired in a number of ways whose log is convex in their number S: it is about
(S log S - S) / 2. That favours both fewer edges and more, and only the cost of shifting the degree
distribution holds S in place. It cannot if the degrees' variance is over twice their mean, or if
their tail is long, as in most real networks. The ERGM with those means then mixes networks that are
far sparser with some that are far denser. A limit on the number of edges removes both. Groups
that keep to themselves can split in the same way, each on its own, so mixing is limited too.
"""

from __future__ import annotations

import numpy as np

from ..._base.arrays import Floats, Ints
from ..terms import AnyTerms, Terms

# Other networks must outweigh those like the target by this much, in logs. Less may be the error
# of the approximation, and leaves phases that a chain can cross.
_OUTWEIGHED = 5.0
# Slopes by which the log of the degree distribution is tilted, in search of such networks.
_TILTS = np.linspace(-4, 4, 801)
_NO_LIMIT = 2**62


def splits(nodes: Floats) -> bool:
    """Whether the ERGM does, if it has these mean numbers of nodes by degree."""
    from scipy.special import rel_entr, softmax

    degrees = np.flatnonzero(nodes > 0)
    n, ends = nodes.sum(), nodes[degrees] @ degrees
    # The count of pairings holds only for sparse networks, in which few pairs repeat.
    if not ends or degrees[-1] > n / 4:
        return False
    shares = nodes[degrees] / n
    tilted = softmax(np.log(shares) + np.outer(_TILTS, degrees), axis=1)
    tilted_ends = n * tilted @ degrees
    gain = (rel_entr(tilted_ends, ends) - tilted_ends + ends) / 2
    cost = n * rel_entr(tilted, shares).sum(axis=1)
    return bool((gain - cost).max() > _OUTWEIGHED)


def nodes_by_degree(terms: Terms, values: Floats) -> Floats | None:
    """The means of the degree distributions, added up, if they count every node once."""
    nodes, start = np.zeros(terms.space.population.n), 0
    for term in terms.columns.terms:
        if term.spec.kind == "degree_distribution":
            own = values[start : start + term.size][: len(nodes)]
            nodes[: len(own)] += own
        start += term.size
    return nodes if abs(nodes.sum() - len(nodes)) < 0.01 else None


def _limits_on_mixing(terms: Terms, values: Floats) -> Ints | None:
    """Two standard deviations of a Poisson count to each side, for each cell of mixing."""
    cells = terms.mixing_cells
    if not cells.any():
        return None
    means = values[cells].clip(0)
    limits = np.repeat([[-_NO_LIMIT], [_NO_LIMIT]], len(values), axis=1)
    limits[0, cells] = np.floor(means - 2 * np.sqrt(means))
    # A mean of 0 may be raised a little, which needs room.
    limits[1, cells] = np.ceil(means + 2 * np.sqrt(means)).clip(1)
    return limits


def in_one_phase(terms: AnyTerms, values: Floats) -> tuple[AnyTerms, list[str]]:
    """The terms, with limits on edges if the ERGM with these means would split; and a note if so.

    The limits are one standard deviation of a Poisson count to each side of the mean.
    """
    if terms.limits_edges or terms.space.fixed or terms.space.two_mode:
        return terms, []
    nodes = nodes_by_degree(terms, values)
    if nodes is None or not splits(nodes):
        return terms, []
    edges = nodes @ np.arange(len(nodes)) / 2
    least = max(int(np.floor(edges - np.sqrt(edges))), 0)
    most = min(int(np.ceil(edges + np.sqrt(edges))), terms.most)
    counts = _limits_on_mixing(terms, values)
    mixing = "" if counts is None else ", and each count of mixing within 2 √mean of its mean"
    return terms.within(least, most, counts), [
        f"this ERGM is conditional on having {least:,} to {most:,} edges{mixing}. The "
        "degrees vary so much that without a limit it is degenerate: it would have these means "
        "only by mixing far sparser networks with far denser ones"
    ]
