"""A statistic laid out on one space, as the counts that the engine keeps."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from .._base.arrays import Floats, Ints
from .._base.run import Run
from .._engine.spec import Spec
from .._graph.network import Network
from .._graph.space import Space
from .forms import Form
from .unknowns import Unknowns

UNBOUNDED = 2**53


@dataclass(frozen=True, eq=False)
class Term:
    """A statistic on one space: a run of whole numbers that the engine counts.

    Its value is those counts over `scale`, or over the one count of `denominator`.
    """

    spec: Spec
    columns: list[str]
    upper: Sequence[int]
    forms: Callable[[Unknowns], list[Form]]
    scale: float = 1
    denominator: Term | None = None
    # What the counts sum to, where that is the same in every network.
    total: int | None = None
    # Where the count is of yes-or-no things: how many there are.
    trials: int | None = None
    # Where the counts are edges between blocks: for each pair of blocks, the entry that holds it.
    cells: dict[tuple[int, int], int] = field(default_factory=dict)
    lower: int = 0
    # Whether its forms depend on which unknowns the other terms have brought in.
    late: bool = False
    # Whether the counts are real numbers rounded to a fine unit, of which `scale` make 1.
    rounded: bool = False
    # Whether it sums real numbers, and does not count things.
    real: bool = False
    # Whether a new edge never lowers a count.
    rising: bool = False
    # For a dyad-independent term, if its edges differ only by their ends' kinds: each node's kind.
    kinds: Ints | None = None
    # For one that has a value for each dyad: those whose value is not 0.
    dyads: Ints | None = None

    @property
    def size(self) -> int:
        return len(self.columns)

    def at(self, offset: int) -> Spec:
        return self.spec.adding(offset=offset, size=self.size)

    def over(self, denominator: Term, constant: int | None) -> Term:
        """These counts as shares of another, which may be the same in every network."""
        if constant == 0:
            raise ValueError(
                f"{self.columns[0]} is a share of {denominator.columns[0]}, which is 0"
            )
        return replace(self, scale=constant) if constant else replace(self, denominator=denominator)

    def counts_as(self, other: Term) -> bool:
        """Whether the engine would give both the same counts."""
        ours, theirs = self.at(0), other.at(0)
        return (
            (ours.kind, ours.callback) == (theirs.kind, theirs.callback)
            and ours.integers.keys() == theirs.integers.keys()
            and all(np.array_equal(value, theirs.integers[k]) for k, value in ours.integers.items())
        )


class Columns:
    """Terms side by side in one vector of counts, with any hidden ones after them."""

    def __init__(self, shown: Sequence[Term]) -> None:
        self.terms: list[Term] = []
        self.offsets: list[int] = []
        self.size = 0
        for term in shown:
            self._append(term)
        self.names = [name for term in shown for name in term.columns]
        lengths = [term.size for term in shown]
        below = [-1 if term.denominator is None else self.place(term.denominator) for term in shown]
        self.scale = np.repeat([term.scale for term in shown], lengths).astype(float)
        self.denominator = np.repeat(below, lengths).astype(np.int64)
        self._plain = np.repeat([term.scale == 1 for term in shown], lengths).astype(bool)
        self._plain &= self.denominator < 0

    def _append(self, term: Term) -> int:
        self.terms.append(term)
        self.offsets.append(self.size)
        self.size += term.size
        return self.offsets[-1]

    def place(self, term: Term) -> int:
        """Where a term's counts start. It is added, hidden, if no other has the same."""
        for present, offset in zip(self.terms, self.offsets, strict=True):
            if present.counts_as(term):
                return offset
        return self._append(term)

    def specs(self) -> list[Spec]:
        return [term.at(offset) for term, offset in zip(self.terms, self.offsets, strict=True)]

    def values(self, counts: Ints) -> Floats:
        """The shown values, a row for each row of counts. A share of nothing is NaN."""
        divisors = np.where(self.denominator < 0, self.scale, counts[:, self.denominator])
        return counts[:, : len(self.names)] / np.where(divisors == 0, np.nan, divisors)

    def table(self, counts: Ints) -> pd.DataFrame:
        if self._plain.all():
            return pd.DataFrame(counts[:, : len(self.names)], columns=self.names)
        values = self.values(counts)
        columns = [(counts if plain else values)[:, k] for k, plain in enumerate(self._plain)]
        return pd.DataFrame(dict(zip(self.names, columns, strict=True)))

    def measure(self, space: Space, network: Network) -> pd.Series:
        counts = space.engine(self.specs()).count(network._pairs, Run(inline=True))
        return self.table(counts[None]).iloc[0].rename(None)
