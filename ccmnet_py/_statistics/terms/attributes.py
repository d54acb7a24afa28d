"""Dyad-independent terms on node attributes (Morris, Handcock and Hunter 2008)."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._engine.spec import Spec
from ..._graph.space import Space
from ..term import Term
from ..units import MOST_EDGES, in_units
from .base import ErgmTerm, flag, free_term, term
from .levels import factor, numbers


@term("nodematch.ATTR, or nodematch.ATTR.LEVEL", dyad_independent=True, also=("match",))
class nodematch(ErgmTerm):
    """Edges whose ends have the same value of `attr`; with `diff`, a count for each level.

    `keep` is ergm's older name for `levels`.

    Examples
    --------
    >>> nodes = {"sex": ["F", "F", "M"]}
    >>> path = ccm.Network.from_edges([(0, 1), (1, 2)], 3, nodes=nodes)
    >>> ccm.terms.nodematch("sex", diff=True).of(path).to_dict()
    {'nodematch.sex.F': 1, 'nodematch.sex.M': 0}
    """

    attr: Any
    diff: bool = False
    keep: Any = None
    levels: Any = None

    def _counts(self, space: Space) -> Term:
        every = factor(space, self.attr)
        older = self.levels is None and self.keep is not None
        chosen = every.choose("keep", self.keep) if older else every.choose("levels", self.levels)
        levels, name = len(chosen.levels), f"nodematch.{chosen.name}"
        if flag("diff", self.diff):
            columns, entry = [f"{name}.{level}" for level in chosen.levels], np.arange(levels)
        else:
            columns, entry = [name], np.zeros(levels, np.int64)
        spec = Spec("nodematch", {"level": chosen.pooled, "entry": np.append(entry, -1)})
        return free_term(spec, columns, upper=space.most_edges, kinds=chosen.pooled)


@term("nodecov.ATTR", dyad_independent=True, also=("nodemain",))
class nodecov(ErgmTerm):
    """The sum over edges of both ends' values of a numeric `attr`.

    Examples
    --------
    >>> path = ccm.Network.from_edges([(0, 1), (1, 2)], 3, nodes={"age": [20, 30.5, 40]})
    >>> ccm.terms.nodecov("age").of(path).to_dict()
    {'nodecov.age': 121.0}
    """

    attr: Any

    def _counts(self, space: Space) -> Term:
        names, values = numbers(space, self.attr, self._mode)
        ends = 2 * min(space.dyads, MOST_EDGES)
        weights = in_units(values, ends)
        return free_term(
            Spec("nodecov", {"weight": weights.counts}),
            [f"{self._name}.{name}" for name in names],
            weights,
            upper=ends * float(abs(weights.counts).max(initial=0)),
            kinds=np.unique(weights.counts, axis=0, return_inverse=True)[1].ravel(),
        )
