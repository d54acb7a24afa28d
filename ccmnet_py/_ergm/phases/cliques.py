"""Proof that an ERGM's mass lies far from where its chain has stayed.

A chain can remain among sparse networks for longer than any run, while the model is all but sure
of a dense one. If networks with mean counts m and entropy S had the model's law, its normalising
constant would be exp(coef · m + S). So no one network can weigh more than that.
"""

from __future__ import annotations

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._base.run import Run
from ..sums import SummedTerms
from ..terms import Terms

# Cliques up to this size are counted. Counts in larger ones are polynomials of low degree.
_COUNTED, _POINTS = 48, 6
# Other terms are counted on cliques up to this size, which takes about a tenth of a second, if
# doubling the size still adds this much to each edge's log-weight.
_LARGEST_COUNTED, _WORTH_DOUBLING = 256, 0.1


def _clique(sides: list[Ints], size: int) -> Ints:
    """The edges among `size` nodes, or between that many of each mode."""
    first, second = np.triu_indices(size, 1) if len(sides) == 1 else np.indices((size, size))
    return np.column_stack([sides[0][first.ravel()], sides[-1][second.ravel()]])


def _clique_counts(terms: SummedTerms, coef: Floats) -> tuple[Ints, Floats]:
    """Networks that the model allows: of one clique in its largest blocks, or of as many as fit.

    Returns the size of each one's cliques, and its counts.
    """
    from scipy.special import comb

    space, engine = terms.space, terms.engine(coef)
    blocks = [
        max(space.select(mode=mode), key=lambda b: space.blocks[b].size)
        for mode in ([1, 2] if space.two_mode else [None])
    ]
    sides = [np.flatnonzero(space.block == b) for b in blocks]
    # With one mode, a clique has one more node than each has partners.
    own = 0 if space.two_mode else 1
    most = min(*map(len, sides), *(space.limits[b] + own for b in blocks))
    sizes = np.arange(1, most + 1)
    edges = sizes**2 if space.two_mode else sizes * (sizes - 1) // 2
    sizes, edges = sizes[edges <= terms.most], edges[edges <= terms.most]
    run = Run(inline=True)
    counts = np.array([engine.count(_clique(sides, k), run) for k in sizes[:_COUNTED]], float)
    if len(sizes) > _COUNTED and not np.diff(counts[-_POINTS:], _POINTS - 1, axis=0).any():
        steps = sizes[_COUNTED:, None] - sizes[_COUNTED - _POINTS]
        differences = [np.diff(counts[-_POINTS:], k, axis=0)[0] for k in range(_POINTS - 1)]
        counts = np.vstack([counts, comb(steps, range(_POINTS - 1)) @ np.array(differences)])
    sizes, edges = sizes[: len(counts)], edges[: len(counts)]
    if not terms.inline:
        copies = np.minimum(min(map(len, sides)) // sizes, terms.most // np.maximum(edges, 1))
        empty = engine.count(_clique(sides, 0), run)
        additive = np.array(terms.names) != "largest_component"
        packed = np.where(additive, empty + copies[:, None] * (counts - empty), counts)
        sizes, edges = np.tile(sizes, 2), np.append(edges, copies * edges)
        counts = np.vstack([counts, packed])
    return sizes[edges >= terms.least], counts[edges >= terms.least]


def _counted_cliques(terms: Terms, coef: Floats) -> tuple[Ints, Floats]:
    """The same for any terms, whose values must be counted on each network.

    Its cliques are of nodes that are alike. They double in size while each edge gains by it.
    """
    space, sizes, counts, before = terms.space, [], [], -np.inf
    kind = terms.strata.stratum
    order = np.lexsort((kind, -np.bincount(kind)[kind]))
    sides = [order[space.mode[order] == mode] for mode in range(len(space.sizes))]
    most = min(*map(len, sides), _LARGEST_COUNTED)
    empty = terms.of(_clique(sides, 0))
    for size in np.unique(np.minimum(2 ** np.arange(2, 10), most)):
        edges = _clique(sides, size)
        degrees = np.bincount(edges.ravel(), minlength=space.population.n)
        if not (terms.least <= len(edges) <= terms.most and (degrees <= terms.counter.limit).all()):
            break
        sizes.append(size)
        counts.append(terms.of(edges))
        each = _gains(counts[-1] - empty, coef).sum() / max(len(edges), 1)
        if not each > before + _WORTH_DOUBLING and each < 0:
            break
        before = each
    return np.array(sizes, np.int64), np.reshape(counts, (len(sizes), len(coef)))


def _gains(changes: Floats, coef: Floats) -> Floats:
    """Changes in the log-weight. A change under an infinite coefficient rules a network out."""
    ruled_out = np.where(abs(changes) > 1e-6, -np.inf, 0)
    return np.where(np.isinf(coef), ruled_out, changes * np.where(np.isinf(coef), 0, coef))


def outweighed(terms: Terms, coef: Floats, mean: Floats, edges: int) -> str | None:
    """Says what outweighs all the networks like those drawn, if one of cliques does."""
    from scipy.special import entr

    mask = terms.space.mask
    if terms.holds_edges or terms.independent.all() or mask.holds_dyads or mask.least is not None:
        return None
    if terms.count_limits is not None:
        return None
    if isinstance(terms, SummedTerms) and "free" not in terms.kinds:
        return None
    # No law with this density has more entropy than independent dyads. Twice it leaves a margin.
    density = min((2 * edges + 10) / terms.space.dyads, 0.5)
    entropy = terms.space.dyads * (entr(density) + entr(1 - density))
    if isinstance(terms, SummedTerms):
        sizes, counts = _clique_counts(terms, coef)
    else:
        sizes, counts = _counted_cliques(terms, coef)
    gains = _gains(counts - mean, coef)
    if not len(sizes) or gains.sum(axis=1).max() < entropy + 10:
        return None
    best = gains.sum(axis=1).argmax()
    k, size = gains[best].argmax(), f"{sizes[best]:,}"
    return (
        f"with {coef[k]:.3g} for {terms.names[k]}, one network with cliques of "
        f"{' + '.join([size] * len(terms.space.sizes))} nodes outweighs all those that the chain "
        "has stayed among"
    )
