"""Terms that count different things under one column name, as ergm's names allow."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from .._graph.space import Space
from .base import Statistic
from .term import Term


@dataclass(frozen=True)
class Named:
    """One of ergm's terms, with its columns on some space."""

    statistic: Statistic
    term: Term

    def clashes_with(self, other: Named) -> bool:
        return (
            type(self.statistic) is type(other.statistic)
            and self.statistic != other.statistic
            and self.term.columns == other.term.columns
            and not self.term.counts_as(other.term)
        )


def named_terms(statistics: Iterable[Statistic], space: Space) -> list[Named]:
    return [Named(s, s._term(space, None)) for s in statistics if s._in_formulas]


def refuse_namesakes(statistics: Iterable[Statistic], space: Space) -> None:
    """For a table that shows each column once."""
    terms = named_terms(statistics, space)
    for place, one in enumerate(terms):
        for other in terms[:place]:
            if one.clashes_with(other):
                raise ValueError(
                    f"{other.statistic!r} and {one.statistic!r} differ, but both have the column "
                    f"{one.term.columns[0]}; keep one, or copy its attribute under another name"
                )
