"""The [ergm] table of a model file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import ERGM, Population, ergm
from .._ergm.from_formula import by_column
from .._graph.space import Space
from .._statistics.base import Statistic

_OF_FITS = ("target_stats", "offset_coef", "constraints", "max_seconds")
KEYS = ("formula", "coef", *_OF_FITS)


@dataclass(frozen=True)
class Unfitted:
    """An ERGM that is fitted only once the command knows that it can write the results."""

    population: Population
    statistics: Sequence[Statistic]
    options: Mapping[str, Any]

    def fit(self, workers: int | None) -> ERGM:
        return ergm(self.population, self.statistics, workers=workers, **self.options)


def make_ergm(
    population: Population, statistics: Sequence[Statistic], options: Mapping[str, Any]
) -> ERGM | Unfitted:
    if not statistics:
        raise ValueError("it needs a formula")
    if ("coef" in options) == ("target_stats" in options):
        raise ValueError("it needs either coef, or target_stats to fit to")
    if "target_stats" in options:
        return Unfitted(population, statistics, options)
    for name in _OF_FITS:
        if name in options:
            raise ValueError(f"{name} goes with target_stats, and not with coef")
    space = Space(population, any(statistic._by_group for statistic in statistics))
    columns = {}
    for statistic in statistics:
        if statistic in columns:
            raise ValueError(f"the formula has {statistic!r} twice")
        if (length := statistic._length(space)) is None:
            raise ValueError(f"{statistic!r} has no set length; use a term such as degree(0:3)")
        columns[statistic] = statistic._term(space, length).columns
    coef = by_column("coef", options["coef"], [name for own in columns.values() for name in own])
    ends = np.cumsum([len(own) for own in columns.values()])
    return ERGM(population, dict(zip(columns, np.split(coef, ends[:-1]), strict=True)))
