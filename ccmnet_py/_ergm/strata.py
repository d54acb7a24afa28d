"""How often the chain proposes each kind of dyad: about as often as the model wants it.

Any positive weights leave the chain's law as it is. Good ones make it mix faster.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Floats, Ints
from .._graph.mask import joint_kinds
from .._graph.space import Space
from .kinds import KindPairs

# Past this many strata, their table costs more to build than it saves.
_MOST_STRATA = 200
# Dependent terms may favour what the others do not, so this share of proposals is uniform.
_UNIFORM = 0.05
# A log-odds below this comes from a coefficient of minus infinity.
_NEVER = -1e100


class Strata:
    """`kinds` has, for each dyad-independent term that has them, its kinds of node."""

    def __init__(
        self,
        space: Space,
        kinds: Sequence[Ints | None],
        each_column: Callable[[Sequence[Any]], NDArray[Any]],
        independent: NDArray[np.bool_],
        changes: Callable[[Ints, Ints], tuple[Floats, Ints]],
    ) -> None:
        self.stratum = np.unique(space.mode, return_inverse=True)[1]
        follows_mask = self._refine(space.mask.kind)
        # The columns that are the same for all the dyads of two strata, and the other ones.
        self._exact = each_column([self._refine(own) for own in kinds])
        self._rough = independent & ~self._exact
        pairs = KindPairs(space, self.stratum)
        self._size = pairs.size
        nothing = np.empty((0, 2), np.int64)
        self._pairs, examples, self._dyads = next(
            pairs.chunks(pairs.size**2), (nothing, nothing, nothing[:, 0])
        )
        rows, index = changes(nothing, examples)
        self._changes = rows[index]
        self._open = space.mask.opens(examples) if follows_mask else np.ones(len(index), bool)

    def _refine(self, kinds: Ints | None) -> bool:
        """Splits the strata by these kinds too, unless that makes too many."""
        if kinds is None:
            return False
        finer, examples = joint_kinds(self.stratum, kinds)
        if len(examples) > _MOST_STRATA:
            return False
        self.stratum = finer
        return True

    def weights(self, coef: Floats, relative: bool) -> Floats:
        """For each two strata. If only `relative` odds matter, they are taken to be small."""
        table = np.zeros((self._size, self._size))
        log_odds = self._changes[:, self._exact] @ coef[self._exact]
        possible = self._open & (log_odds > _NEVER)
        if not possible.any():
            return table
        rough = self._rough & (abs(coef) < -_NEVER)
        log_odds = log_odds[possible] + self._changes[:, rough].mean(axis=0) @ coef[rough]
        log_chance = log_odds if relative else -np.logaddexp(0, -log_odds)
        chance = np.exp(log_chance - log_chance.max())
        chance += _UNIFORM * np.average(chance, weights=self._dyads[possible])
        s, t = self._pairs[possible].T
        table[s, t] = table[t, s] = chance
        return table
