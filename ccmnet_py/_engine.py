"""The one door to the C++ engine."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core  # type: ignore[attr-defined]
from ._checks import Floats, Ints
from ._run import Run


@dataclass(frozen=True, eq=False)
class Spec:
    """A part of the engine by its registered name. Its C++ file says what it reads."""

    kind: str
    integers: Mapping[str, Any] = field(default_factory=dict)
    reals: Mapping[str, Any] = field(default_factory=dict)
    callback: Callable[[Ints], Any] | None = None

    def adding(self, **integers: Any) -> Spec:
        return replace(self, integers={**self.integers, **integers})


class Fill(IntEnum):
    """How a network was drawn within its class."""

    EXACT = 0
    SWITCHED = 1
    WATCHED = 2
    UNREACHED = 3


@dataclass(frozen=True)
class Batch:
    """Consecutive draws. Draw i has the edges from offsets[i] up to offsets[i + 1]."""

    counts: Ints
    recorded: Ints
    fills: NDArray[np.uint8]
    edges: NDArray[Any]
    offsets: Ints
    halfway: Floats
    end: Floats

    @staticmethod
    def of(networks: Sequence[NDArray[Any]], nodes: int) -> Batch:
        """Of lists of edges alone."""
        edges = np.concatenate(networks).astype(np.uint16 if nodes <= 2**16 else np.int32)
        size, offsets = len(networks), np.cumsum([0, *map(len, networks)])
        counts, probes = np.empty((size, 0), np.int64), np.empty((size, 0))
        return Batch(counts, counts, np.zeros(size, np.uint8), edges, offsets, probes, probes)

    def __len__(self) -> int:
        return len(self.fills)

    def edges_of(self, i: int) -> NDArray[Any]:
        return self.edges[self.offsets[i] : self.offsets[i + 1]]

    def take(self, order: NDArray[Any]) -> Batch:
        """The draws with these indices."""
        sizes = np.diff(self.offsets)[order]
        offsets = np.concatenate([[0], np.cumsum(sizes)])
        rows = np.repeat(self.offsets[order] - offsets[:-1], sizes) + np.arange(offsets[-1])
        arrays = {name: getattr(self, name)[order] for name in _BY_DRAW}
        return Batch(edges=self.edges[rows], offsets=offsets, **arrays)

    def select(self, keep: NDArray[np.bool_]) -> Batch:
        return self if keep.all() else self.take(np.flatnonzero(keep))

    @staticmethod
    def join(parts: Sequence[Batch]) -> Batch:
        sizes = np.concatenate([[0], *(np.diff(part.offsets) for part in parts)])
        arrays = {
            name: np.concatenate([getattr(part, name) for part in parts])
            for name in (*_BY_DRAW, "edges")
        }
        return Batch(offsets=np.cumsum(sizes), **arrays)


_BY_DRAW = ("counts", "recorded", "fills", "halfway", "end")


def _words(seed: int | Sequence[int]) -> NDArray[np.uint64]:
    return np.random.SeedSequence(seed).generate_state(2, np.uint64).astype(np.uint64)


@dataclass(frozen=True, eq=False)
class Engine:
    """A space of networks, the statistics that define its classes, and a target on them."""

    sizes: tuple[int, ...]
    limit: NDArray[Any]
    fixed: NDArray[Any]
    statistics: Sequence[Spec]
    recorded: Sequence[Spec] = ()
    targets: Sequence[Spec] = ()
    filler: Spec = field(default_factory=lambda: Spec(""))

    @cached_property
    def _model(self) -> Any:
        return _core.Model(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return Engine, tuple(getattr(self, part.name) for part in fields(self))

    def count(self, edges: NDArray[Any], run: Run) -> Ints:
        """The statistics of one network."""
        return _core.count(self._model, edges, run)

    def realisable(self, classes: Ints, run: Run) -> NDArray[np.bool_]:
        """Which rows pass the filler's test. All are on the lattice and within bounds."""
        return _core.weigh(self._model, classes, False, run) == 0

    def log_density(self, classes: Ints, run: Run) -> Floats:
        """The target at each such row: minus infinity at those that fail the test."""
        return _core.weigh(self._model, classes, True, run)

    def fill(
        self, classes: Ints, indices: Ints, seed: int, effort: float, exact: bool, run: Run
    ) -> Batch:
        """A network in each class, from the random stream of its index."""
        return Batch(**_core.fill(self._model, classes, indices, _words(seed), effort, exact, run))

    def build(self, counts: Ints, seed: int, run: Run) -> NDArray[Any]:
        """The edges of one network straight from the filler, which must need no watched chain."""
        return _core.build(self._model, counts, _words(seed), run)["edges"]

    def seek(
        self, bounds: Ints, directions: Ints, start: Ints, steps: int, run: Run
    ) -> Ints | None:
        """A realisable class of positive density, found by steps from `start`."""
        return _core.seek(self._model, bounds, directions, start, steps, _words(0), run)

    def walk(
        self,
        bounds: Ints,
        directions: Ints,
        reach: Floats,
        starts: Ints,
        powers: Floats,
        *,
        interval: int,
        seed: int | Sequence[int],
        run: Run,
        first: int = 0,
        adapt: bool = False,
    ) -> tuple[Ints, Floats]:
        """Runs a value chain from each start, and records it once for each power of the target.

        Returns the records, by chain, and each chain's final reach.
        """
        arrays = bounds, directions, reach, starts, powers
        return _core.walk(self._model, *arrays, first, interval, adapt, _words(seed), run)


class NetworkChains:
    """Metropolis-Hastings chains on networks, which keep their state between calls."""

    def __init__(
        self,
        engine: Engine,
        ratio: Spec,
        starts: Sequence[NDArray[Any]],
        seed: int,
        run: Run,
        stream: int = 0,
    ) -> None:
        """Chain i draws from the random stream numbered `stream + i`."""
        self._chains = _core.NetworkChains(engine._model, ratio, starts, _words(seed), run, stream)

    def draw(self, size: int, burnin: int, interval: int, first_kept: int, run: Run) -> Batch:
        """The chains take turns. Draws before `first_kept` come without their edges."""
        return Batch(**self._chains.draw(size, burnin, interval, first_kept, run))

    def accepted(self) -> int:
        return self._chains.accepted()


def reduced(basis: Ints, image: Floats) -> Ints:
    """Another basis of the same lattice, with short and nearly orthogonal images."""
    return _core.reduced(basis, image, Run())


def stationary(rules: Any, burnin: int, indices: Ints, seed: int, run: Run) -> Batch:
    """For each index, the end of a run of Kretzschmar and Morris's rules."""
    return Batch(**_core.stationary(rules, burnin, indices, _words(seed), run))


def trajectory(
    rules: Any, start: NDArray[Any], size: int, interval: int, seed: int, run: Run
) -> Batch:
    """One such run. Each edge of the start has its first mode's end first."""
    return Batch(**_core.trajectory(rules, start, size, interval, _words(seed), run))


def embed(
    social: Ints,
    sizes: tuple[int, ...],
    matrix: Ints,
    wanted: int,
    indices: Ints,
    seed: int,
    run: Run,
) -> Batch:
    """For each index, a network with the matrix. Its count is its edges that are in `social`."""
    arguments = social, sizes[0], sum(sizes), matrix, wanted, indices
    return Batch(**_core.embed(*arguments, _words(seed), run))
