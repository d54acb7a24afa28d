"""Small subgraphs and components."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from .._engine.spec import Spec
from .._graph.space import Space
from .base import Statistic
from .degree_sums import degree_sum_term
from .registry import registered
from .term import UNBOUNDED, Term


def _free_term(kind: str, upper: int, lower: int = 0) -> Term:
    return Term(Spec(kind), [kind], [min(upper, UNBOUNDED)], lambda u: [u.free(kind)], lower=lower)


def _pairs(degree: int) -> int:
    return math.comb(degree, 2)


def _two_stars(space: Space) -> Term:
    return degree_sum_term(space, space.select(), "two_stars", "two_stars", _pairs)


def _most_two_stars(space: Space) -> int:
    if space.fixed:
        return sum(int(n) * _pairs(k) for tally in space.fixed_tallies for k, n in enumerate(tally))
    return _two_stars(space).upper[0]


def _triangles(space: Space, column: str, times: int) -> Term:
    if space.two_mode:
        raise ValueError("a two-mode network has no triangles; FourCycles() is their counterpart")
    upper = _most_two_stars(space) // 3 * times
    spec = Spec("triangles", {"times": times})
    return Term(spec, [column], [upper], lambda unknowns: [unknowns.free("triangles", times)])


def _most_three_paths(space: Space) -> int:
    return space.most_edges * max(space.mode_limits[0] - 1, 0) * max(space.mode_limits[-1] - 1, 0)


@registered("triangles")
@dataclass(frozen=True, repr=False)
class Triangles(Statistic):
    """The number of triangles, `triangles`.

    Examples
    --------
    >>> Triangles().of(ccm.Network.from_edges([(0, 1), (1, 2), (0, 2)], 4)).to_dict()
    {'triangles': 1}
    """

    def _term(self, space: Space, length: int | None) -> Term:
        return _triangles(space, "triangles", 1)


@registered("clustering")
@dataclass(frozen=True, repr=False)
class Clustering(Statistic):
    """The global clustering coefficient, `clustering`: the share of two-stars that are closed.

    Examples
    --------
    >>> Clustering().of(ccm.Network.from_edges([(0, 1), (1, 2), (0, 2), (2, 3)], 4)).to_dict()
    {'clustering': 0.6}
    """

    def _counted(self) -> Statistic:
        return Triangles()

    def _term(self, space: Space, length: int | None) -> Term:
        constant = _most_two_stars(space) if space.fixed else None
        return _triangles(space, "clustering", 3).over(_two_stars(space), constant)


@registered("three_paths")
@dataclass(frozen=True, repr=False)
class ThreePaths(Statistic):
    """The number of paths of three edges on four distinct nodes, `three_paths`.

    Examples
    --------
    >>> ThreePaths().of(ccm.Network.from_edges([(0, 1), (1, 2), (2, 3)], 4)).to_dict()
    {'three_paths': 1}
    """

    def _term(self, space: Space, length: int | None) -> Term:
        term = _free_term("three_paths", _most_three_paths(space))
        return replace(term, spec=term.spec.adding(closed=False))


@registered("four_cycles")
@dataclass(frozen=True, repr=False)
class FourCycles(Statistic):
    """The number of cycles of four edges, with or without chords: `four_cycles`.

    Examples
    --------
    >>> FourCycles().of(ccm.Network.from_edges([(0, 1), (1, 2), (2, 3), (0, 3)], 4)).to_dict()
    {'four_cycles': 1}
    """

    def _term(self, space: Space, length: int | None) -> Term:
        return _free_term("four_cycles", _most_three_paths(space) // 4)


@registered("components")
@dataclass(frozen=True, repr=False)
class Components(Statistic):
    """The number of components, `components`. An isolate is one.

    Examples
    --------
    >>> model = ccm.CCM(30, {ccm.Edges(): ccm.Fixed(35), Components(): ccm.Fixed(1)})
    >>> model.sample(1, seed=1).networks[0].to_igraph().is_connected()
    True
    """

    def _term(self, space: Space, length: int | None) -> Term:
        return _free_term("components", sum(space.sizes), min(sum(space.sizes), 1))


@registered("largest_component")
@dataclass(frozen=True, repr=False)
class LargestComponent(Statistic):
    """The number of nodes in the largest component, `largest_component`.

    Examples
    --------
    >>> LargestComponent().of(ccm.Network.from_edges([(0, 1), (1, 2)], 5)).to_dict()
    {'largest_component': 3}
    """

    def _term(self, space: Space, length: int | None) -> Term:
        return _free_term("largest_component", sum(space.sizes), min(sum(space.sizes), 1))
