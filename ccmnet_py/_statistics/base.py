"""What a statistic is."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from .._checks import Floats, Ints, show
from .._conversions import as_network
from .._engine import Spec
from .._lattice import Form
from .._network import Network
from .._population import Population
from .._run import Run
from .._space import Space
from .._unknowns import Unknowns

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
    scale: int = 1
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


class Statistic:
    """A function of a network, which a model can target or record."""

    # Whether it calls the user's own code, which may tell any two nodes apart.
    _is_users = False

    @property
    def _by_group(self) -> bool:
        return False

    def _length(self, space: Space) -> int | None:
        """The number of entries, or None if the target is to say."""
        return 1

    def _counted(self) -> Statistic:
        """The same statistic, as counts and not as proportions."""
        as_any: Any = self
        return replace(as_any, proportions=False) if getattr(self, "proportions", False) else self

    def _restrict(self, space: Space, length: int | None) -> None:
        """Limits the degrees to those that a target of this length covers."""

    def _term(self, space: Space, length: int | None) -> Term:
        raise NotImplementedError

    def _flatten(self, table: pd.DataFrame, space: Space) -> tuple[Statistic, Floats]:
        """The entries of a matrix of values, in order, and the statistic of that shape."""
        raise ValueError(f"{self!r} takes a flat list of values, not a matrix")

    def of(self, network: Any, groups: Any = None) -> pd.Series:
        """The statistic's value on a network, labelled as a sample's columns are.

        `groups` is a label for each node, or the name of a node attribute: by default, `group`.
        """
        network = as_network("network", network)
        if groups is None and self._by_group:
            groups = "group"
        if isinstance(groups, str):
            if groups not in network.nodes:
                raise ValueError(f"the network has no node attribute {groups!r}; pass groups")
            groups = network.nodes[groups]
        sizes: Any = network.sizes
        population = Population(sizes, groups=groups, names=network.nodes.index)
        space = Space(population, self._by_group)
        for mode, degrees in enumerate(np.split(network.degrees, network.sizes[:-1]), 1):
            space.restrict(space.select(mode=mode), int(degrees.max(initial=0)), "the network")
        return Columns([self._term(space, None)]).measure(space, network)

    def __repr__(self) -> str:
        given = {k: v for k, v in vars(self).items() if v is not None and v is not False}
        return f"{type(self).__name__}({', '.join(f'{k}={show(v)}' for k, v in given.items())})"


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
        self.scale = np.repeat([term.scale for term in shown], lengths).astype(np.int64)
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


def as_statistics(name: str, given: Any) -> tuple[Statistic, ...]:
    listed = (
        tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)
    )
    for item in listed:
        if not isinstance(item, Statistic):
            raise TypeError(
                f"{name} must be statistics, such as Edges() or DegreeDistribution() with their "
                f"brackets, not {show(item)}"
            )
    return listed
