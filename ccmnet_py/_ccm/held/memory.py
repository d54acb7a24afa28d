"""How much of one network is left in another."""

from __future__ import annotations

from collections import Counter

import numpy as np

from ..._base.arrays import Ints
from ..._graph.mask import dyad_keys

# Hubs are this share of the nodes. Fewer than this many cannot show that they are stuck.
_HUBS, _FEWEST_HUBS = 0.03, 10


def overlap(first: Ints, second: Ints) -> float:
    """The share of their edges that two networks have in common."""
    both = len(np.intersect1d(dyad_keys(first), dyad_keys(second), assume_unique=True))
    return both / max(len(first), len(second), 1)


def _hubs(edges: Ints, kinds: Ints) -> Counter[tuple[int, int]]:
    """The degree and the kind of each of the nodes of highest degree."""
    degrees = np.bincount(edges.ravel(), minlength=len(kinds))
    is_hub = degrees >= np.quantile(degrees, 1 - _HUBS)
    return Counter(zip(degrees[is_hub].tolist(), kinds[is_hub].tolist(), strict=True))


def hubs_kept(first: Ints, second: Ints, kinds: Ints) -> float:
    """The share of the first network's hubs that the second has too, beyond what chance gives."""
    own, shuffled = _hubs(first, kinds), np.random.default_rng(0).permutation(kinds)
    kept, chance = ((own & _hubs(second, each)).total() for each in (kinds, shuffled))
    return (kept - chance) / max(own.total() - chance, _FEWEST_HUBS)
