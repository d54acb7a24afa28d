"""What a fit needs for a degree distribution whose tail has few nodes, or none, at each degree."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats, Ints
from ..terms import Terms
from .logistic import linearly_independent

# The pseudo-likelihood is a guide for degrees with this many nodes, up to the first with fewer:
# beyond a gap, it may be wrong by any amount. The last few of them set a trend.
_ENOUGH_NODES, _TREND_DEGREES = 4, 6


def _columns_of(terms: Terms, kind: str) -> Iterator[Ints]:
    for term, start in zip(terms.columns.terms, terms.columns.offsets, strict=False):
        if term.spec.kind == kind:
            yield np.arange(start, start + term.size)


def has_degrees(terms: Terms) -> bool:
    return any(term.spec.kind == "degree_distribution" for term in terms.columns.terms)


def edges_by_column(terms: Terms) -> Floats:
    """The weights that add the counts of nodes by degree up to the number of edges."""
    weights = np.zeros(len(terms.names))
    for own in _columns_of(terms, "degree_distribution"):
        weights[own] = np.arange(len(own)) / 2
    return weights


def to_estimate(
    terms: Terms, target: Floats, products: Floats, candidates: NDArray[np.bool_]
) -> NDArray[np.bool_]:
    """The candidates that are no sum of others. The last ones go, unless degrees are counted.

    Then the commonest degree and the fullest cell of mixing go. A rare count would be a poor
    baseline: every other coefficient would share its error, and move together to correct it.
    """
    goes_last = np.zeros(len(target), dtype=bool)
    if has_degrees(terms):
        for own in [*_columns_of(terms, "degree_distribution"), *_columns_of(terms, "mixing")]:
            goes_last[own[target[own].argmax()]] = True
    order = np.argsort(goes_last, kind="stable")
    kept = linearly_independent(products[np.ix_(order, order)], candidates[order])
    return kept[np.argsort(order)]


def changes_down_the_tails(terms: Terms, network: Ints) -> Floats:
    """What each edge adds, as each group's hub loses them in turn and so crosses gaps."""
    space, changes = terms.space, []
    degrees = np.bincount(network.ravel(), minlength=space.population.n)
    is_free = space.mask.allows(network)
    for block in np.unique(space.block):
        hub = np.where(space.block == block, degrees, -1).argmax()
        goes = (network == hub).any(axis=1) & is_free
        fewer = (np.vstack([network[~goes], network[goes][:k]]) for k in range(goes.sum() + 1))
        changes.append(np.diff([terms.of(edges) for edges in fewer], axis=0))
    return np.vstack(changes)


def highest_with_a_target(terms: Terms, target: Floats) -> int:
    own_columns = _columns_of(terms, "degree_distribution")
    return int(max(np.flatnonzero(target[own] > 0).max(initial=0) for own in own_columns))


def changes_up_the_tails(terms: Terms, network: Ints, highest: int, coef: Floats) -> Floats:
    """What each edge adds, as each group's hub gains them up to a degree that it may lack."""
    space, nodes = terms.space, np.arange(terms.space.population.n)
    changes = [np.empty((0, len(coef)))]
    for block in np.unique(space.block):
        edges, degrees = network, np.bincount(network.ravel(), minlength=len(nodes))
        hub = np.where(space.block == block, degrees, -1).argmax()
        while degrees[hub] < min(highest, terms.counter.limit[hub]):
            is_open = (degrees < terms.counter.limit) & (nodes != hub)
            is_open[edges[(edges == hub).any(axis=1)]] = False
            if space.two_mode:
                is_open &= space.mode != space.mode[hub]
            dyads = np.sort(np.column_stack(np.broadcast_arrays(hub, nodes[is_open])))
            dyads = dyads[space.mask.allows(dyads)]
            rows, index = terms.changes(edges, dyads)
            usable = np.flatnonzero(~rows[index][:, np.isinf(coef)].any(axis=1))
            if not len(usable):
                break
            changes.append(rows[index[usable[:1]]])
            edges = np.vstack([edges, dyads[usable[0]]])
            degrees[dyads[usable[0]]] += 1
    return np.vstack(changes)


def _smooth_end(coef: Floats, nodes: Floats, degrees: Ints) -> Floats:
    """The coefficients of `degrees`, which lead away from the commonest, with the rare ones anew.

    In a sparse network, the coefficient of a degree k with n nodes is near log(n k!) plus a
    straight line in k.
    """
    from scipy.special import gammaln

    common = np.logical_and.accumulate(nodes >= _ENOUGH_NODES)
    known = np.flatnonzero(common)[-_TREND_DEGREES:]
    if len(known) < 2:
        return coef
    logs = np.log(nodes) + gammaln(degrees + 1)
    line = np.polyfit(degrees[known], (coef - logs)[known], 1, w=np.sqrt(nodes[known]))
    return np.where(common, coef, logs + np.polyval(line, degrees))


def with_smooth_tails(
    terms: Terms, coef: Floats, target: Floats, estimated: NDArray[np.bool_]
) -> Floats:
    """A start in which the coefficient of each degree in a tail follows from its target."""
    smooth = coef.copy()
    for own in _columns_of(terms, "degree_distribution"):
        degrees = np.flatnonzero(np.isfinite(coef[own]) & (target[own] > 0))
        commonest = target[own].argmax()
        for side in (degrees[degrees >= commonest], degrees[degrees <= commonest][::-1]):
            smooth[own[side]] = _smooth_end(coef[own[side]], target[own[side]], side)
    return np.where(estimated, smooth, coef)
