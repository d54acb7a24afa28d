"""Edges and density (Goyal et al. 2014, section 3.1.1)."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from .._engine.spec import Spec
from .._graph.space import Space
from .base import Statistic
from .forms import total
from .registry import registered
from .term import Term


def edges_term(space: Space) -> Term:
    return Term(
        Spec("edges"),
        ["edges"],
        [space.most_edges],
        lambda unknowns: [total(unknowns.edges(*pair) for pair in space.pairs())],
        trials=space.dyads,
        rising=True,
        kinds=space.mode.astype(np.int64),
        cells=dict.fromkeys(space.pairs(), 0),
    )


def share_of_edges(term: Term, space: Space) -> Term:
    return term.over(edges_term(space), space.most_edges if space.fixed else None)


@registered("edges", dyad_independent=True)
@dataclass(frozen=True, repr=False)
class Edges(Statistic):
    """The number of edges. Its column is `edges`.

    Examples
    --------
    >>> int(Edges().of(ccm.Network.from_edges([(0, 1), (1, 2)], 4))["edges"])
    2
    """

    def _term(self, space: Space, length: int | None) -> Term:
        return edges_term(space)


@registered("density", dyad_independent=True)
@dataclass(frozen=True, repr=False)
class Density(Statistic):
    """The share of possible edges that are present. Its column is `density`.

    Examples
    --------
    >>> float(Density().of(ccm.Network.from_edges([(0, 1), (1, 2)], 5))["density"])
    0.2
    """

    def _counted(self) -> Statistic:
        return Edges()

    def _term(self, space: Space, length: int | None) -> Term:
        if space.dyads == 0:
            raise ValueError("density is undefined where no edge is possible; use Edges()")
        return replace(edges_term(space), columns=["density"], scale=space.dyads)
