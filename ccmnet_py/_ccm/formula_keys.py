"""Readies ergm's terms to be a CCM's targets.

Counts of edges by group get their linear ties to degrees and to one another. Real values are
rounded, since a class is the networks with exactly one value.
"""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from .._base.arrays import Ints
from .._graph.population import Population
from .._graph.space import Space
from .._statistics.base import Statistic
from .._statistics.forms import Form, combine, total
from .._statistics.mixing import cells_term
from .._statistics.term import UNBOUNDED, Term
from .._statistics.terms.mixing import nodemix
from .._statistics.unknowns import Unknowns
from .._targets.base import Target
from .._targets.listed import Fixed

Keyed = tuple[tuple[Statistic, ...], Target]


class _Wrapper(Statistic):
    def __init__(self, given: Statistic) -> None:
        self.given = given

    def _length(self, space: Space) -> int | None:
        return self.given._length(space)

    def __repr__(self) -> str:
        return repr(self.given)


class _Rounded(_Wrapper):
    """A real-valued term, to the nearest whole number."""

    _in_formulas = True

    def _term(self, space: Space, length: int | None) -> Term:
        term = self.given._term(space, length)
        if term.scale <= 1:
            # Its values are so large that they are whole already.
            return replace(term, rounded=False)
        return replace(
            term,
            spec=term.spec.adding(unit=int(term.scale)),
            upper=[
                most if most == UNBOUNDED else int(most / term.scale) + 1 for most in term.upper
            ],
            scale=1,
            rounded=False,
        )


def _entries_of_edge(term: Term, u: int, v: int) -> list[int]:
    """The entries that an edge adds 1 to, with -1 for none."""
    given = term.spec.integers
    if term.spec.kind == "mixing":
        return [given["cell"][given["group"][u], given["group"][v]]]
    if term.spec.kind == "nodematch":
        return [given["entry"][given["level"][u]] if given["level"][u] == given["level"][v] else -1]
    return [given["entry"][u], given["entry"][v]]


class _Tied(_Wrapper):
    """`nodemix`, `nodematch` or `nodefactor`, as sums of the edges between groups."""

    @property
    def _by_group(self) -> bool:
        return True

    def _term(self, space: Space, length: int | None) -> Term:
        term = self.given._term(space, length)
        first = np.unique(space.block, return_index=True)[1]
        entries = {
            (b, c): [int(k) for k in _entries_of_edge(term, first[b], first[c]) if k >= 0]
            for b, c in space.pairs()
        }
        if term.spec.kind != "nodefactor":
            cells = {pair: found[0] for pair, found in entries.items() if found}
            return cells_term(space, cells, term.columns)

        def forms(unknowns: Unknowns) -> list[Form]:
            return [
                combine(
                    [(found.count(k), unknowns.edges(*pair)) for pair, found in entries.items()]
                )
                for k in range(term.size)
            ]

        return replace(term, forms=forms)


class _Summed(_Wrapper):
    """A `nodemix` that cuts across the groups. Its cells still sum to the number of edges."""

    _in_formulas = True

    def _term(self, space: Space, length: int | None) -> Term:
        term = self.given._term(space, length)

        def forms(unknowns: Unknowns) -> list[Form]:
            others = term.forms(unknowns)[:-1]
            edges = total(unknowns.edges(*pair) for pair in space.pairs())
            return [*others, combine([(1, edges), (-1, total(others))])]

        return replace(term, forms=forms)


class _OfDegrees(_Wrapper):
    """A sum of weights for the nodes' degrees, which a target on the degrees therefore fixes."""

    _in_formulas = True

    def _term(self, space: Space, length: int | None) -> Term:
        term = self.given._term(space, length)
        first = np.asarray(term.spec.integers["first"])
        weights = np.reshape(term.spec.integers["weight"], (-1, term.spec.integers["width"]))
        starts = [np.unique(first[space.block == b]) for b in range(len(space.blocks))]
        if any(len(own) != 1 for own in starts):
            return term
        counted = {b: int(own[0]) for b, own in enumerate(starts) if own[0] >= 0}

        def forms(unknowns: Unknowns) -> list[Form]:
            if not counted.keys() <= unknowns.counted:
                return term.forms(unknowns)
            parts: list[list[tuple[int, Form]]] = [[] for _ in term.columns]
            for b, start in counted.items():
                for degree in range(space.limits[b] + 1):
                    row = weights[min(degree, len(weights) - 1)].tolist()
                    for k, weight in enumerate(row, start):
                        parts[k].append((weight, unknowns.nodes(b, degree)))
            return [combine(part) for part in parts]

        return replace(term, forms=forms, late=True)


def _weighs_degrees(term: Term) -> bool:
    """Whether it has a weight for every degree, and a degree counts all of a node's edges."""
    given = term.spec.integers
    return term.spec.kind == "degree_weights" and not (len(given["level"]) or given["cut_short"])


def _counts_every_edge(term: Term, space: Space) -> bool:
    """Whether it is a mixing matrix with a cell for every dyad."""
    if term.spec.kind != "mixing" or not term.size:
        return False
    level, cell = term.spec.integers["group"], term.spec.integers["cell"]
    first, last = (np.unique(level[space.mode == m]) for m in (0, int(space.two_mode)))
    return bool((cell[np.ix_(first, last)] >= 0).all())


def _with_groups(population: Population, labels: Ints) -> Population:
    """A copy in other groups, whose networks still carry the same table of nodes."""
    grouped = copy.copy(population)
    grouped._node_table = population._node_table
    grouped.groups = pd.Categorical(labels)
    return grouped


def _follows_groups(term: Term, space: Space) -> bool:
    """Whether it counts edges or their ends, and treats all the nodes of a block alike."""
    if term.spec.kind not in ("mixing", "nodematch", "nodefactor") or term.kinds is None:
        return False
    return np.unique([space.block, term.kinds], axis=1).shape[1] == len(space.blocks)


def prepare(
    population: Population, targets: Sequence[Keyed], record: Sequence[Statistic]
) -> tuple[Population, list[Keyed]]:
    """The population and the targets to plan with.

    The levels of the first `nodemix` are the groups, unless a statistic needs the population's own.
    """
    statistics = [statistic for key, _ in targets for statistic in key]
    if not any(statistic._in_formulas for statistic in statistics):
        return population, list(targets)
    space = Space(population, False)
    terms = {s: s._term(space, None) for s in statistics if s._in_formulas}
    mixes = [term for statistic, term in terms.items() if isinstance(statistic, nodemix)]
    regrouped = bool(mixes) and not any(s._by_group for s in (*statistics, *record))
    if regrouped and 0 not in population.sizes:
        population = _with_groups(population, mixes[0].spec.integers["group"])
    grouped = bool(mixes) or any(statistic._by_group for statistic in statistics)
    groups = Space(population, True) if grouped and 0 not in population.sizes else None

    def wrapped(statistic: Statistic) -> Statistic:
        if not statistic._in_formulas:
            return statistic
        if terms[statistic].rounded:
            return _Rounded(statistic)
        if groups is not None and _follows_groups(terms[statistic], groups):
            return _Tied(statistic)
        if _counts_every_edge(terms[statistic], space):
            return _Summed(statistic)
        if _weighs_degrees(terms[statistic]):
            return _OfDegrees(statistic)
        return statistic

    def held_to_whole(key: tuple[Statistic, ...], target: Target) -> Target:
        real = [isinstance(statistic, _Rounded) for statistic in key]
        if not (isinstance(target, Fixed) and all(real)):
            return target
        whole = np.floor(target.value + 0.5)
        return target if np.array_equal(whole, target.value) else Fixed(whole)

    keyed = [(tuple(map(wrapped, key)), target) for key, target in targets]
    return population, [(key, held_to_whole(key, target)) for key, target in keyed]


def as_given(statistic: Statistic) -> Statistic:
    """The statistic that the user wrote."""
    return statistic.given if isinstance(statistic, _Wrapper) else statistic
