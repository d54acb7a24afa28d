"""The class of an observed network, as the counts that the engine keeps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ..._base.arrays import Ints
from ..._base.run import Run
from ..._engine.batch import Batch
from ..._ergm.terms import Terms
from ..._graph.network import Network
from ..._graph.population import Population
from ..._graph.space import Space
from ..._statistics.base import Statistic
from ..._statistics.degree_mixing import DegreeMixing
from ..._statistics.degrees import DegreeDistribution
from ..._statistics.formulas.formula import Formula
from ..._statistics.namesakes import refuse_namesakes
from ..._statistics.term import Columns
from ..._statistics.terms.offsets import offset


def _up_to_largest_degree(statistic: Statistic, network: Network, space: Space) -> Statistic:
    """A statistic with an entry for each degree stops at the network's largest."""
    if isinstance(statistic, DegreeDistribution):
        among = np.isin(space.block, space.select(statistic.group, statistic.mode))
        largest = int(network.degrees[among].max(initial=0))
        if statistic.max_degree is None:
            return replace(statistic, max_degree=largest)
    elif isinstance(statistic, DegreeMixing) and statistic.max_degree is None:
        each = [int(own.max(initial=1)) for own in np.split(network.degrees, network.sizes[:-1])]
        return replace(statistic, max_degree=(each[0], each[1]) if network.two_mode else each[0])
    return statistic


def _as_counts(statistic: Statistic, space: Space) -> Statistic:
    if isinstance(statistic, offset):
        raise ValueError(f"{statistic!r} is for an ERGM's coefficients; hold the term itself")
    if statistic._term(space, None).denominator is not None:
        raise ValueError(f"{statistic!r} is a share; hold the counts that it is made of")
    return statistic._counted()


class Layout:
    """A count belongs to the class if, in units of its `width`, it rounds to its `goal`."""

    def __init__(
        self,
        network: Network,
        formula: Formula,
        resolution: float,
        record: Sequence[Statistic],
    ) -> None:
        statistics = formula.statistics
        if not statistics:
            raise ValueError("formula has no terms")
        population = Population.from_network(network)
        space = Space(population, any(s._by_group for s in statistics))
        formula.check(space)
        wider = Space(population, space.by_group or any(s._by_group for s in record))
        statistics = [_up_to_largest_degree(s, network, space) for s in statistics]
        for statistic in statistics:
            statistic._restrict(space, statistic._length(space))
            statistic._restrict(wider, statistic._length(wider))
        beyond = network.degrees > np.array(space.limits)[space.block]
        if beyond.any():
            raise ValueError(f"a node has degree {network.degrees[beyond].max()}; raise max_degree")
        self.terms = terms = Terms(space, [(_as_counts(s, space), None) for s in statistics])
        for statistic in record:
            refuse_namesakes([*terms.statistics, statistic], wider)
        self.recorded = Columns([s._term(wider, None) for s in record])
        self.engine = replace(terms.counter, recorded=self.recorded.specs())
        self.inline = terms.inline or any(s._is_users for s in record)

        self.witness: Ints = network.edges
        self.resolution = resolution
        is_real = terms.each_column([term.real for term in terms.columns.terms])
        widths = np.where(is_real, np.round(resolution * terms.scale), 1)
        if widths.max() > 2**61:
            name = terms.names[widths.argmax()]
            raise ValueError(f"resolution is far larger than any value of {name}")
        self.width: Ints = np.maximum(widths, 1).astype(np.int64)
        self.goal = self.rounded(terms.counter.count(self.witness, self.run()))

    def run(self) -> Run:
        return Run(inline=self.inline)

    def rounded(self, counts: Ints) -> Ints:
        return (counts + self.width // 2) // self.width

    def values(self, counts: Ints) -> pd.DataFrame:
        """The held terms, rounded as they are held."""
        return self.terms.columns.table(self.rounded(counts) * self.width)

    def table(self, batch: Batch) -> pd.DataFrame:
        """The held terms of a batch, then the recorded ones."""
        table = self.values(batch.counts)
        if not self.recorded.names:
            return table
        extra = self.recorded.table(batch.recorded).drop(columns=table, errors="ignore")
        return pd.concat([table, extra], axis=1)
