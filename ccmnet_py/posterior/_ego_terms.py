"""The terms that an egocentric survey can estimate, as sums over ties or over degrees."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._base.arrays import Floats, Ints
from .._graph.population import Population
from .._graph.space import Space
from .._statistics.base import Statistic
from .._statistics.degrees import DegreeDistribution
from .._statistics.formulas.formula import Formula
from .._statistics.term import Term

# The engine's names for the sums over ties, and for the sums over nodes' degrees.
_OF_TIES = ("edges", "mixing", "nodematch", "nodefactor", "absdiff")
_OF_DEGREES = ("degree_distribution", "degree_weights")


class EgoTerm:
    """A statistic, with the attribute that it reads, if any, and the modes that it is about."""

    def __init__(self, statistic: Statistic, space: Space) -> None:
        self.statistic, self._space = statistic, space
        self.term = term = statistic._term(space, None)
        self.on_degrees, self.numeric = term.spec.kind in _OF_DEGREES, term.spec.kind == "absdiff"
        if not _is_seen_by_egos(term):
            raise ValueError(
                f"from_egos cannot estimate {statistic!r}. It takes counts by edges, degreedist, "
                "degree, degrange, isolates, concurrent, nodemix, nodematch, nodefactor and "
                "absdiff, and their forms for two modes, without homophily"
            )
        names = ["group"] if statistic._by_group else list(getattr(statistic, "_attributes", []))
        if len(names) > 1:
            raise ValueError(f"{statistic!r} names several attributes; join them in one column")
        self.attribute: str | None = names[0] if names else None
        mode = getattr(statistic, "_mode", None) or getattr(statistic, "mode", None)
        self.modes = list(range(len(space.sizes))) if mode is None else [mode - 1]

    def of_ties(self, ego: Any, partner: Any) -> Floats:
        """What each tie adds to each count. Its ends are numbers, or nodes of the right level."""
        kind, given = self.term.spec.kind, self.term.spec.integers
        if kind == "edges":
            return np.ones((len(ego), 1))
        if kind == "absdiff":
            return (abs(ego - partner) ** self.term.spec.reals["power"] * self.term.scale)[:, None]
        if kind == "mixing":
            entries = [given["cell"][given["group"][ego], given["group"][partner]]]
        elif kind == "nodematch":
            level = given["level"]
            entries = [np.where(level[ego] == level[partner], given["entry"][level[ego]], -1)]
        else:
            entries = [given["entry"][ego], given["entry"][partner]]
        return np.sum([entry[:, None] == np.arange(self.term.size) for entry in entries], 0, float)

    def counts(self, node: int) -> bool:
        """Whether a term on degrees counts this node."""
        given = self.term.spec.integers
        if self.term.spec.kind == "degree_weights":
            return bool(given["first"][node] >= 0)
        return not len(given["member"]) or bool(given["member"][node])

    def of_degrees(self, node: int, largest: int) -> Ints:
        """What a node like this one adds to each count, in a row for each degree."""
        if self.term.spec.kind == "degree_distribution":
            return np.eye(largest + 1, self.term.size, dtype=np.int64)
        given = self.term.spec.integers
        weights, first = np.reshape(given["weight"], (-1, given["width"])), given["first"][node]
        table = np.zeros((largest + 1, self.term.size), dtype=np.int64)
        rows = np.minimum(np.arange(largest + 1), len(weights) - 1)
        table[:, first : first + given["width"]] = weights[rows]
        return table

    def up_to(self, largest: int) -> EgoTerm:
        """A degree distribution ends at this degree, unless it was given a later end."""
        statistic = self.statistic
        if not isinstance(statistic, DegreeDistribution):
            return self
        if statistic.max_degree is None:
            return EgoTerm(replace(statistic, max_degree=largest), self._space)
        if statistic.max_degree < largest:
            raise ValueError(f"{statistic!r} stops short of degree {largest}; raise max_degree")
        return self

    def values(self, counts: Floats) -> Floats:
        """As in any CCM, a real-valued term is taken to the nearest whole number."""
        scale = self.term.scale
        return np.round(counts / scale) if self.term.rounded else np.round(counts) / scale


def _is_seen_by_egos(term: Term) -> bool:
    given = term.spec.integers
    if term.spec.kind == "degree_weights":
        return not (len(given["level"]) or given["cut_short"] or term.real)
    return term.spec.kind in (*_OF_TIES, *_OF_DEGREES) and term.denominator is None


def ego_terms(formula: Any, population: Population) -> list[EgoTerm]:
    """With two modes, `degreedist` becomes one for each."""
    parsed = Formula("formula", formula, ccm=True)
    if not parsed.statistics:
        raise ValueError("formula has no terms")
    space = Space(population, any(statistic._by_group for statistic in parsed.statistics))
    parsed.check(space)
    statistics: list[Statistic] = []
    for statistic in parsed.statistics:
        if population.two_mode and statistic == DegreeDistribution():
            statistics += [DegreeDistribution(mode=1), DegreeDistribution(mode=2)]
        else:
            statistics.append(statistic)
    return [EgoTerm(statistic, space) for statistic in statistics]


def degree_attribute(terms: Sequence[EgoTerm]) -> str | None:
    """The attribute by whose levels degrees are counted apart."""
    names = sorted({term.attribute for term in terms if term.on_degrees and term.attribute})
    if len(names) > 1:
        raise ValueError(
            f"the terms on degrees are by {' and '.join(names)}, and may be by one attribute; "
            "join them in one column"
        )
    return names[0] if names else None
