"""The number of edges, on three scales."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..._engine.spec import Spec
from ..._graph.space import Space
from ..edges import Density, edges_term
from ..forms import combine
from ..term import Term
from .base import ErgmTerm, term


@term("edges", dyad_independent=True)
class edges(ErgmTerm):
    """Edges."""

    def _counts(self, space: Space) -> Term:
        return edges_term(space)


@term("density", dyad_independent=True)
class density(ErgmTerm):
    """Edges, as a share of the dyads."""

    def _counts(self, space: Space) -> Term:
        return Density()._term(space, None)


@term("meandeg", dyad_independent=True)
class meandeg(ErgmTerm):
    """The mean degree."""

    def _counts(self, space: Space) -> Term:
        each, nodes = edges_term(space), space.population.n
        return replace(
            each,
            spec=Spec("nodecov", {"weight": np.ones(nodes, np.int64)}),
            columns=["meandeg"],
            upper=[2 * space.most_edges],
            forms=lambda unknowns: [combine((2, form) for form in each.forms(unknowns))],
            scale=max(nodes, 1),
            trials=None,
        )
