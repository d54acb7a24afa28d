"""Proof that an ERGM's mass lies far from where its chain has stayed.

A chain can remain among sparse networks for longer than any run, while the model is all but sure
of a dense one. If networks with mean counts m and entropy S had the model's law, its normalising
constant would be exp(coef · m + S). So no one network can weigh more than that.
"""

from __future__ import annotations

import numpy as np

from .._base.arrays import Floats, Ints
from .._base.run import Run
from .terms import Terms

# Cliques up to this size are counted. Counts in larger ones are polynomials of low degree.
_COUNTED, _POINTS = 48, 6


def _clique(sides: list[Ints], size: int) -> Ints:
    """The edges among `size` nodes, or between that many of each mode."""
    first, second = np.triu_indices(size, 1) if len(sides) == 1 else np.indices((size, size))
    return np.column_stack([sides[0][first.ravel()], sides[-1][second.ravel()]])


def _clique_counts(terms: Terms, coef: Floats) -> tuple[Ints, Floats]:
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
    most = min(*map(len, sides), *(space.limits[b] + (not space.two_mode) for b in blocks))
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


def outweighed(terms: Terms, coef: Floats, mean: Floats, edges: int) -> str | None:
    """Says what outweighs all the networks like those drawn, if one of cliques does."""
    from scipy.special import entr

    if "free" not in terms.kinds or terms.space.fixed:
        return None
    # No law with this density has more entropy than independent dyads. Twice it leaves a margin.
    density = min((2 * edges + 10) / terms.space.dyads, 0.5)
    entropy = terms.space.dyads * (entr(density) + entr(1 - density))
    sizes, counts = _clique_counts(terms, coef)
    gains = (counts - mean) * coef
    if not len(sizes) or gains.sum(axis=1).max() < entropy + 10:
        return None
    best = gains.sum(axis=1).argmax()
    k, size = gains[best].argmax(), f"{sizes[best]:,}"
    return (
        f"with {coef[k]:.3g} for {terms.names[k]}, one network with cliques of "
        f"{size + f' + {size}' * terms.space.two_mode} nodes outweighs all those that the chain "
        "has stayed among"
    )
