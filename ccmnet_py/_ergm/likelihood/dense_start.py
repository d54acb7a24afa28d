"""A check of a fit from a start far from its own.

A chain can stay among sparse networks for the whole of a fit, and then leave them for good.
"""

from __future__ import annotations

import numpy as np

from ..._base.arrays import Floats, Ints
from ..terms import Terms
from .simulator import Work

# A dense start is made with the dependent terms' rewards multiplied by this.
_BOOST = 2
# Each of the two runs takes this many steps for each edge of the ceiling.
_SWEEPS = 20
# A ceiling is doubled, up to this many edges, to be well past any ridge between the phases.
_CHEAP_EDGES = 5000


def stays_dense(terms: Terms, coef: Floats, network: Ints, ceiling: int, work: Work) -> bool:
    """Whether a chain that starts near the ceiling on edges, far above the fit, goes on rising."""

    def run(at: Floats, start: Ints, most: int) -> Ints:
        seed, quiet = int(work.rng.integers(2**62)), work.run.quietly()
        chain = terms.chains(at, [start], seed, quiet, most=most)
        return chain.draw(1, 0, _SWEEPS * ceiling, 0, work.run).edges

    rewards = ~terms.independent & (coef > 0)
    if not rewards.any():
        return False
    ceiling = min(max(ceiling, min(2 * ceiling, _CHEAP_EDGES)), terms.most - 1)
    dense = run(np.where(rewards, _BOOST * coef, coef), network, ceiling)
    return len(dense) > 0.9 * ceiling and len(run(coef, dense, 2 * ceiling)) > ceiling
