"""What a fit is given."""

from __future__ import annotations

import copy
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._graph.mask import Mask
from ..terms import Terms


def no_dyads() -> Ints:
    return np.empty((0, 2), np.int64)


@dataclass(frozen=True, eq=False)
class Problem:
    terms: Terms
    # The observed network or, with `means`, any network of the space.
    edges: Ints
    # Each offset's coefficient, and NaN for the other columns.
    offsets: Floats
    # What the statistics' means should be, where no network was observed.
    means: Floats | None = None
    # The dyads whose state is unknown. None of them is among the edges.
    missing: Ints = field(default_factory=no_dyads)

    @cached_property
    def target(self) -> Floats:
        """With missing dyads, it takes them as absent."""
        return self.terms.of(self.edges) if self.means is None else self.means

    @cached_property
    def imputing(self) -> Terms | None:
        """The same terms, for a chain that changes the missing dyads alone, if there are any."""
        if not len(self.missing):
            return None
        space = copy.copy(self.terms.space)
        space.mask = space.mask & Mask(listed=self.missing, only_listed=True)
        return self.terms.on(space)
