"""Dyads as the rows of a logistic regression. Dyads with the same change statistics share a row."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats, Ints
from ..._graph.mask import dyad_keys, dyads_of, joint_kinds
from ..kinds import KindPairs
from .problem import Problem, no_dyads

# The engine is asked about this many dyads at a time.
_CHUNK = 500_000
# A design of more numbers than this, 400 MB, is computed afresh for each pass over it.
_MOST_KEPT = 5 * 10**7
# Up to this many dyads, the pseudo-likelihood uses them all. Past it, it uses every edge, and
# about this many of the open two-paths and of the other dyads.
_MOST_DYADS = 60_000


class Rows(NamedTuple):
    changes: Floats
    # How many dyads each row stands for, and how many of those are edges.
    dyads: Floats
    edges: Floats


class Design:
    """Rows, a chunk at a time."""

    def __init__(self, make: Callable[[], Iterator[Rows]]) -> None:
        self._make = make
        self._kept = self._gather()

    def _gather(self) -> list[Rows] | None:
        chunks, size = [], 0
        for rows in self._make():
            chunks.append(rows)
            size += rows.changes.size
            if size > _MOST_KEPT:
                return None
        return [_merged(chunks)] if 0 < size < _CHUNK else chunks

    def __iter__(self) -> Iterator[Rows]:
        return self._make() if self._kept is None else iter(self._kept)

    def with_intercept(self) -> Design:
        """With a last column of ones."""

        def make() -> Iterator[Rows]:
            for changes, dyads, edges in self:
                yield Rows(np.column_stack([changes, np.ones(len(dyads))]), dyads, edges)

        return Design(make)


def _merged(chunks: list[Rows]) -> Rows:
    changes, dyads, edges = (np.concatenate(parts) for parts in zip(*chunks, strict=True))
    distinct, index = np.unique(changes, axis=0, return_inverse=True)
    dyads, edges = (np.bincount(index.ravel(), weights) for weights in (dyads, edges))
    return Rows(distinct[dyads != 0], dyads[dyads != 0], edges[dyads != 0])


def _tally(
    problem: Problem, network: Ints, pairs: Ints, dyads: Floats | float, edges: Floats | float
) -> Rows:
    changes, index = problem.terms.changes(network, pairs)
    weights = (np.broadcast_to(own, len(index)) for own in (dyads, edges))
    return Rows(changes, *(np.bincount(index, own, len(changes)).astype(float) for own in weights))


def _is_known_and_free(problem: Problem, pairs: Ints) -> NDArray[np.bool_]:
    is_missing = np.isin(dyad_keys(pairs), dyad_keys(problem.missing))
    return problem.terms.space.mask.allows(pairs) & ~is_missing


def node_kinds(problem: Problem) -> Ints:
    """Nodes of one kind are alike to every dyad-independent term, and to the mask."""
    terms, space = problem.terms, problem.terms.space
    kind = np.unique(space.mode, return_inverse=True)[1]
    for own in [space.mask.kind, *terms.kinds_by_term]:
        if own is not None:
            kind = joint_kinds(kind, own)[0]
    return kind


def independent_design(problem: Problem) -> Design:
    """Exactly, for the dyad-independent columns. The others are 0.

    One row stands for all the dyads between two kinds of node. Dyads that differ from their kind
    are then taken out, by rows that stand for -1 dyad, and put back as they really are.
    """
    terms, mask = problem.terms, problem.terms.space.mask
    by_dyad = terms.each_column([term.dyads is not None for term in terms.columns.terms])
    listed = [term.dyads for term in terms.columns.terms if term.dyads is not None]
    special = dyads_of(np.unique(dyad_keys(np.vstack([mask.listed, problem.missing, *listed]))))
    pairs = KindPairs(terms.space, node_kinds(problem))

    def rows(chosen: Ints, dyads: Floats | float, edges: float, as_kind: bool) -> Rows:
        found = _tally(problem, no_dyads(), chosen, dyads, edges)
        found.changes[:, ~terms.independent | (by_dyad & as_kind)] = 0
        return found

    def make() -> Iterator[Rows]:
        for _, examples, dyads in pairs.chunks(_CHUNK):
            is_open = mask.opens(examples)
            yield rows(examples[is_open], dyads[is_open].astype(float), 0, as_kind=True)
        for start in range(0, len(special), _CHUNK):
            some = special[start : start + _CHUNK]
            yield rows(some[mask.opens(some)], -1, 0, as_kind=True)
            yield rows(some[_is_known_and_free(problem, some)], 1, 0, as_kind=False)
        yield rows(problem.edges[mask.allows(problem.edges)], 0, 1, as_kind=False)

    return Design(make)


def _open_two_paths(edges: Ints, nodes: int, rng: np.random.Generator) -> tuple[Ints, float]:
    """The keys of dyads that share a partner, and how many dyads each stands for.

    If there would be far too many to list, there are none, and uniform dyads find them.
    """
    from scipy.sparse import coo_array, triu

    degrees = np.bincount(edges.ravel(), minlength=nodes)
    if degrees @ degrees > 200 * _MOST_DYADS:
        return np.empty(0, np.int64), 1
    half = coo_array((np.ones(len(edges)), tuple(edges.T)), shape=(nodes, nodes)).tocsr()
    joined = triu((half + half.T) @ (half + half.T), 1)
    keys = np.setdiff1d(dyad_keys(np.column_stack([joined.row, joined.col])), dyad_keys(edges))
    return rng.permutation(keys), max(len(keys) / _MOST_DYADS, 1)


def pseudo_design(problem: Problem, network: Ints, rng: np.random.Generator) -> Design:
    """Each dyad given the rest of a network (Strauss and Ikeda 1990). It is for a start alone."""
    space = problem.terms.space
    if space.dyads <= _MOST_DYADS:
        every = KindPairs(space, np.arange(space.population.n)).chunks(_CHUNK)
        others = np.setdiff1d(np.hstack([dyad_keys(d) for _, d, _ in every]), dyad_keys(network))
        absent = [(others, 1.0)]
    else:
        near, each = _open_two_paths(network, space.population.n, rng)
        first, last = space.sizes[0], space.population.n
        drawn = rng.integers([0, last - space.sizes[-1]], [first, last], (_MOST_DYADS, 2))
        keys = dyad_keys(drawn[drawn[:, 0] != drawn[:, 1]])
        far = keys[~np.isin(keys, np.append(near, dyad_keys(network)))]
        absent = [(near[:_MOST_DYADS], each), (far, space.dyads / len(keys))]

    # An edge that could not go, or a dyad that could not be joined, says nothing.
    degrees = np.bincount(network.ravel(), minlength=space.population.n)
    has_room = space.fixed | (degrees < problem.terms.counter.limit)
    has_spare = degrees > (0 if space.mask.least is None else space.mask.least)

    def make() -> Iterator[Rows]:
        usable = _is_known_and_free(problem, network) & has_spare[network].all(axis=1)
        yield _tally(problem, network, network[usable], 1, 1)
        for keys, weight in absent:
            pairs = dyads_of(keys)
            usable = _is_known_and_free(problem, pairs) & has_room[pairs].all(axis=1)
            yield _tally(problem, network, pairs[usable], weight, 0)

    return Design(make)
