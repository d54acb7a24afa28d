"""Terms on the partners that two nodes share (Hunter and Handcock 2006; Hunter 2007)."""

from __future__ import annotations

from typing import Any

from ..._engine.spec import Spec
from ..._graph.space import Space
from ..term import Term
from ..units import MOST_EDGES, in_units
from .base import ErgmTerm, free_term, term
from .geometric import fixed_decay, geometric_weights
from .r_syntax import r_text


@term("gwesp.fixed.DECAY")
class gwesp(ErgmTerm):
    """Edges weighted by their shared partners, each further partner counting for less.

    Examples
    --------
    >>> triangle = ccm.Network.from_edges([(0, 1), (1, 2), (0, 2)], 4)
    >>> ccm.terms.gwesp(0.25, fixed=True).of(triangle).to_dict()
    {'gwesp.fixed.0.25': 3.0}
    """

    decay: Any = None
    fixed: bool = False
    cutoff: int = 30
    type: str = "OTP"

    def _check(self) -> None:
        fixed_decay(self._name, self.decay, self.fixed)

    def _counts(self, space: Space) -> Term:
        values = geometric_weights(self.decay, space.population.n)
        weights = in_units(values, min(space.dyads, MOST_EDGES))
        spec = Spec("edgewise_partners", {"weight": weights.counts})
        return free_term(spec, [f"gwesp.fixed.{r_text(float(self.decay))}"], weights)
