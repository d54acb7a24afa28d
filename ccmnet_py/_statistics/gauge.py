"""Statistics of networks that are already drawn."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._base.checks import show
from .._base.run import Run
from .._graph.attributes import ORIGINAL_GROUP, with_distinct_columns
from .._graph.network import Network
from .._graph.population import Population
from .._graph.space import Space
from .base import Statistic
from .namesakes import refuse_namesakes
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
        refuse_namesakes(statistics, space)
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


def ordered_by_name(population: Population, network: Network) -> Network:
    """Renumbers nodes that have the population's names in another order."""
    ours, theirs = population.attributes.index, network.nodes.index
    if ours.equals(theirs):
        return network
    place, first = ours.get_indexer(theirs), network.sizes[0]
    if (place < 0).any() or (place[:first] >= first).any():
        return network
    sizes: Any = network.sizes
    nodes = network.nodes.iloc[np.argsort(place)]
    missing = place[network.missing]
    return Network.from_edges(place[network.edges], sizes, nodes=nodes, missing=missing)


def _as_attributes_of(ours: pd.DataFrame, network: Network) -> pd.DataFrame:
    """The network's attributes, under the names that a population made from it gives them."""
    theirs = with_distinct_columns(network.nodes)
    displaced = ORIGINAL_GROUP in ours and ORIGINAL_GROUP not in theirs and "group" in theirs
    if displaced and sorted(as_text(ours[ORIGINAL_GROUP])) == sorted(as_text(theirs["group"])):
        return theirs.rename(columns={"group": ORIGINAL_GROUP})
    return theirs


def arranged_as(
    population: Population, name: str, network: Network, statistics: Iterable[Statistic] = ()
) -> Network:
    """Renumbers the nodes so that each stands where the population has one just like it.

    Nodes are alike if they have the same mode, group, and attributes that the statistics read. A
    network that lacks one of those is taken to have the population's: by name if it has the
    same names, and otherwise by position.
    """
    network, ours = ordered_by_name(population, network), population.attributes
    theirs = _as_attributes_of(ours, network)
    read = {attribute for statistic in statistics for attribute in statistic._attributes}
    read |= set() if population.groups is None else {"group"}
    shared = [column for column in ours if column in theirs and str(column) in read]
    if not shared:
        return network
    modes = np.repeat(np.arange(len(network.sizes)), network.sizes)
    both = pd.concat([table[shared].astype(object) for table in (theirs, ours)]).map(_text)
    codes = [np.tile(modes, 2), *(pd.factorize(column)[0] for _, column in both.items())]
    own, wanted = np.split(np.unique(codes, axis=1, return_inverse=True)[1].ravel(), 2)
    if not np.array_equal(np.sort(own), np.sort(wanted)):
        what = "groups" if shared == ["group"] else f"attributes {show(shared)}"
        raise ValueError(f"the {what} of {name} differ in name or size from {population!r}")
    place = np.argsort(wanted, kind="stable")[np.argsort(np.argsort(own, kind="stable"))]
    return Network._of(place[network.edges], network.sizes, population._node_table)


def as_text(column: pd.Series) -> list[str]:
    """An attribute's values, in a form in which those from two sources can be compared."""
    return [_text(value) for value in column.tolist()]


def _text(value: Any) -> str:
    """A file may hold 7 as 7.0, and has one mark for every missing value."""
    if pd.isna(value) is True:
        return ""
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)
