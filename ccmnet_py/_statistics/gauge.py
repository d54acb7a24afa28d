"""Statistics of networks that are already drawn."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._base.run import Run
from .._graph.network import Network
from .._graph.population import Population
from .._graph.space import Space
from .base import Statistic
from .term import Columns


class Gauge:
    """Measures networks of one population. With `seen`, columns stop at those networks' degrees."""

    def __init__(
        self,
        population: Population,
        statistics: Sequence[Statistic],
        seen: Iterable[Network] | None = None,
    ) -> None:
        self._space = space = Space(population, any(s._by_group for s in statistics))
        if seen is not None:
            for mode, most in enumerate(largest_degrees(population, seen), 1):
                space.restrict(space.select(mode=mode), most, "a network")
        self._users = [s for s in statistics if s._is_users]
        self._columns = Columns([s._term(space, None) for s in statistics if not s._is_users])
        self._order = [name for s in statistics for name in s._term(space, None).columns]
        self.width = len(self._order)

    def table(self, networks: Sequence[Network]) -> pd.DataFrame:
        """A row for each network. A column that two statistics share comes once."""
        engine, run = self._space.engine(self._columns.specs()), Run(inline=True)
        counts = np.array([engine.count(network._pairs, run) for network in networks])
        users = [pd.DataFrame([s.of(network) for network in networks]) for s in self._users]
        table = pd.concat([self._columns.table(counts), *users], axis=1)
        return table.loc[:, ~table.columns.duplicated()][list(dict.fromkeys(self._order))]


def largest_degrees(population: Population, networks: Iterable[Network]) -> list[int]:
    """In each mode."""
    largest = np.zeros(population.n, dtype=np.int64)
    for network in networks:
        np.maximum(largest, network.degrees, out=largest)
    return [int(part.max(initial=0)) for part in np.split(largest, population.sizes[:-1])]


def population_of(network: Network) -> Population:
    """Its nodes, with their names, and their groups if all have one."""
    sizes: Any = network.sizes
    groups, names = network.nodes.get("group"), network.nodes.index
    return Population(
        sizes,
        groups=None if groups is None or groups.isna().any() else groups,
        names=None if names.equals(pd.RangeIndex(network.n)) else names,
    )


def with_groups_of(name: str, network: Network, population: Population) -> Network:
    """Renumbers the nodes, if they have groups, so that each stands where its group does."""
    if population.groups is None or "group" not in network.nodes:
        return network
    modes = np.repeat(["1", "2"][: len(network.sizes)], network.sizes)
    own, wanted = (
        np.char.add(modes, [str(label) for label in labels])
        for labels in (network.nodes["group"], population.groups)
    )
    if not np.array_equal(np.sort(own), np.sort(wanted)):
        raise ValueError(f"the groups of {name} differ in name or size from {population!r}")
    place = np.argsort(wanted, kind="stable")[np.argsort(np.argsort(own, kind="stable"))]
    return Network._of(place[network.edges], network.sizes, population._node_table)
