"""An ERGM's terms on a space: what they count, and the chain that samples them."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Floats, Ints
from .._base.checks import whole
from .._base.run import Run
from .._engine.engine import Engine, NetworkChains
from .._engine.spec import Spec
from .._graph.space import Space
from .._statistics.base import Statistic
from .._statistics.term import Columns, Term
from .._statistics.terms.offsets import offset
from .gaps import gaps
from .strata import Strata

# The engine takes this for an infinite coefficient, since 0 times infinity has no value.
_ENDLESS = 1e200
# The engine's statistics that reward closing a two-path, and the share of new edges that then do.
_CLOSED_BY = ("triangles", "matched_triangles", "edgewise_partners", "cycles")
_CLOSING = 0.5
# Where degrees have a least value, an edge may have to move before it can go. These shares of
# steps move an edge, and swap the ends of two.
_RELOCATING, _SWITCHING = 0.2, 0.1

AnyTerms = TypeVar("AnyTerms", bound="Terms")


class Terms:
    """Statistics side by side. Coefficients and means are in their own units, not the engine's.

    `shown` are the columns of a sample, where they are not the statistics themselves. The two
    `edge_limits` may be equal, which holds the number of edges.
    """

    # The least and the most of every column, in two rows, where mixing is limited.
    count_limits: Ints | None = None

    def __init__(
        self,
        space: Space,
        statistics: Sequence[tuple[Statistic, int | None]],
        shown: Columns | None = None,
        edge_limits: tuple[int | None, int | None] = (None, None),
    ) -> None:
        if not statistics:
            raise ValueError("an ERGM needs at least one statistic")
        for statistic, _ in statistics:
            if statistic != statistic._counted():
                raise ValueError(f"an ERGM's terms are counts; use {statistic._counted()!r}")
        self.space, self.statistics = space, [statistic for statistic, _ in statistics]
        self.columns = Columns(_told_apart([s._term(space, length) for s, length in statistics]))
        self.names, self.scale = self.columns.names, self.columns.scale
        self.shown = shown or self.columns
        self.inline = any(statistic._is_users for statistic in self.statistics)
        least, most = edge_limits
        self.least = 0 if least is None else whole("min_edges", least, most=space.most_edges)
        self.most = space.most_edges if most is None else whole("max_edges", most, self.least)

    @property
    def sized(self) -> list[tuple[Statistic, int | None]]:
        return [(s, term.size) for s, term in zip(self.statistics, self.columns.terms, strict=True)]

    def on(self, space: Space) -> Terms:
        """The same terms on another space."""
        return Terms(space, self.sized).within(self.least, self.most, self.count_limits)

    def within(self: AnyTerms, least: int, most: int, counts: Ints | None) -> AnyTerms:
        """The same terms, with these limits on the number of edges and on the counts."""
        limited = copy.copy(self)
        limited.least, limited.most, limited.count_limits = least, most, counts
        return limited

    def any_network(self) -> NDArray[Any]:
        """The edges of a network to start from: as few as the space and the limits allow."""
        edges = self.space.any_network()
        if len(edges) >= self.least:
            return edges
        # No edge is removed below the limit, so a chain with no terms climbs to it.
        chain = self.chains(np.zeros(len(self.names)), [edges], 0, Run(), most=self.least)
        for _ in range(20):
            edges = chain.draw(1, 0, 10 * self.least + 1000, 0, Run()).edges
            if len(edges) >= self.least:
                return edges
        raise ValueError(f"no network with {self.least:,} edges was found within the limits")

    def each_column(self, values: Sequence[Any]) -> NDArray[Any]:
        """Repeats a value for each term along its columns."""
        return np.repeat(values, [term.size for term in self.columns.terms])

    @cached_property
    def independent(self) -> NDArray[np.bool_]:
        """Which columns are dyad-independent."""
        return self.each_column([statistic._dyad_independent for statistic in self.statistics])

    @property
    def is_offset(self) -> NDArray[np.bool_]:
        is_wrapped = self.each_column([isinstance(s, offset) for s in self.statistics])
        return is_wrapped & np.char.startswith(self.names, "offset(")

    @property
    def mixing_cells(self) -> NDArray[np.bool_]:
        """Which columns count the edges between two groups or levels."""
        return self.each_column([term.spec.kind == "mixing" for term in self.columns.terms])

    @property
    def local(self) -> bool:
        """Whether the engine's fast loop for degrees and mixing serves."""
        return False

    @property
    def limits_edges(self) -> bool:
        return (self.least, self.most) != (0, self.space.most_edges)

    @property
    def holds_edges(self) -> bool:
        """Whether every network has the same number of edges."""
        return self.space.fixed or self.least == self.most

    @property
    def ties_dyads(self) -> bool:
        """Whether a limit on edges or degrees makes dyads depend on one another."""
        space = self.space
        return self.limits_edges or space.limited or space.fixed or space.mask.bounds_degrees

    @cached_property
    def counter(self) -> Engine:
        return self.space.engine(self.columns.specs())

    def of(self, edges: NDArray[Any]) -> Floats:
        """The statistics of one network."""
        return self.counter.count(edges, Run(inline=True)) / self.scale

    def changes(self, edges: NDArray[Any], dyads: NDArray[Any]) -> tuple[Floats, Ints]:
        """What each dyad adds to them, given the rest: the distinct rows, and each one's."""
        rows, index = self.counter.changes(edges, dyads, Run(inline=True))
        return rows / self.scale, index

    def whole_target(self, kind: str, integers: dict[str, Any], reals: dict[str, Any]) -> Spec:
        """One of the engine's targets, on all the counts."""
        size = len(self.names)
        divisors = {"scale": np.ones(size, np.int64), "denominator": np.full(size, -1)}
        return Spec(kind, {"offset": 0, "size": size, **divisors, **integers}, reals)

    def engine(self, coef: Floats, shown: bool = False) -> Engine:
        finite = np.clip(coef / self.scale, -_ENDLESS, _ENDLESS)
        weight = self.whole_target("linear", {}, {"coef": finite})
        recorded = self.shown.specs() if shown and self.shown is not self.columns else []
        return replace(self.counter, targets=[weight], recorded=recorded)

    @property
    def kinds_by_term(self) -> list[Ints | None]:
        """For each dyad-independent term, the kinds of node that it tells apart: by default all."""
        apart = np.arange(self.space.population.n)
        kinds = [apart if term.kinds is None else term.kinds for term in self.columns.terms]
        terms = zip(kinds, self.statistics, strict=True)
        return [own if statistic._dyad_independent else None for own, statistic in terms]

    @cached_property
    def strata(self) -> Strata:
        return Strata(
            self.space, self.kinds_by_term, self.each_column, self.independent, self.changes
        )

    def _edge_limits(self, most: int | None) -> dict[str, Any]:
        return {"least": self.least, "most": self.most if most is None else min(self.most, most)}

    def _count_limits(self) -> dict[str, Ints]:
        low, high = np.empty((2, 0), np.int64) if self.count_limits is None else self.count_limits
        return {"low": low, "high": high}

    def _gap_columns(self, coef: Floats) -> Ints:
        """1 for each count of nodes in a gap. It is empty if there are none."""
        found = np.zeros(len(coef), np.int64)
        for term, start in zip(self.columns.terms, self.columns.offsets, strict=False):
            own = slice(start, start + term.size)
            if term.spec.kind == "degree_distribution":
                found[own] = gaps(np.clip(coef[own], -_ENDLESS, _ENDLESS))
        return found if found.any() else found[:0]

    def proposal(self, coef: Floats, most: int | None = None) -> Spec:
        """`most` is a further limit on edges."""
        closes = any(term.spec.kind in _CLOSED_BY for term in self.columns.terms)
        shares = {"closing": _CLOSING if closes and not self.space.two_mode else 0}
        limits = self._edge_limits(most) | self._count_limits() | {"gap": self._gap_columns(coef)}
        if self.space.fixed:
            return Spec("ergm", limits, shares)
        relocating, switching = (0.0, 0.0)
        if self.space.mask.least is not None:
            relocating, switching = _RELOCATING, _SWITCHING
        if self.holds_edges and most is None:
            switching = _SWITCHING if self.space.limited or self.space.mask.bounds_degrees else 0
            relocating = 1 - switching
        weight = self.strata.weights(np.clip(coef, -_ENDLESS, _ENDLESS), self.holds_edges)
        return Spec(
            "ergm",
            {**limits, "stratum": self.strata.stratum, "strata": len(weight)},
            {**shares, "relocating": relocating, "switching": switching, "weight": weight},
        )

    def chains(
        self,
        coef: Floats,
        starts: Sequence[NDArray[Any]],
        seed: int,
        run: Run,
        *,
        most: int | None = None,
    ) -> NetworkChains:
        return NetworkChains(self.engine(coef), self.proposal(coef, most), starts, seed, run)


def _told_apart(terms: list[Term]) -> list[Term]:
    """A column whose name is taken gets .1, .2 and so on, as with R's make.unique."""
    taken: set[str] = set()
    renamed = []
    for term in terms:
        columns = []
        for name in term.columns:
            new, number = name, 0
            while new in taken:
                number += 1
                new = f"{name}.{number}"
            taken.add(new)
            columns.append(new)
        renamed.append(term if columns == term.columns else replace(term, columns=columns))
    return renamed
