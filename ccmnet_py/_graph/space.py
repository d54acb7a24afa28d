"""The networks that a model ranges over: its population, under every limit on degrees."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Ints
from .._base.checks import show
from .._base.run import Run
from .._engine.engine import Engine
from .._engine.spec import Spec, degrees_filler
from .mask import Mask
from .population import Population


@dataclass(frozen=True)
class Block:
    """The nodes of one mode, or of one group in it."""

    mode: int
    label: Hashable | None
    size: int


class Space:
    """Nodes are split into blocks by mode and, if any statistic tells groups apart, by group."""

    def __init__(self, population: Population, by_group: bool, mask: Mask | None = None) -> None:
        self.population, self.by_group, self.mask = population, by_group, mask or Mask()
        self.sizes, self.two_mode = population.sizes, population.two_mode
        self.mode = np.repeat(np.arange(len(self.sizes), dtype=np.int32), self.sizes)
        if not by_group:
            self.block = self.mode
            self.blocks = [Block(mode, None, size) for mode, size in enumerate(self.sizes)]
        elif population.groups is None or 0 in self.sizes:
            raise ValueError(population._lack_of_groups())
        else:
            labels = population.groups.categories.tolist()
            keys = self.mode * len(labels) + population.groups.codes
            present, block, sizes = np.unique(keys, return_inverse=True, return_counts=True)
            self.block = block.astype(np.int32)
            self.blocks = [
                Block(key // len(labels), labels[key % len(labels)], size)
                for key, size in zip(present.tolist(), sizes.tolist(), strict=True)
            ]
        self.partners = list(self.sizes[::-1]) if self.two_mode else [max(self.sizes[0] - 1, 0)]
        self.dyads = self.sizes[0] * self.partners[0] // (1 if self.two_mode else 2)
        # The largest degree in each block.
        self.limits = [self.partners[block.mode] for block in self.blocks]
        for mode, most in enumerate(population.max_degree or ()):
            self.restrict(self.select(mode=mode + 1), most, "max_degree")
        if population.degrees is not None:
            self.limits = [len(tally) - 1 for tally in self.fixed_tallies]

    @cached_property
    def fixed_tallies(self) -> list[Ints]:
        """Each block's number of nodes of each degree, where degrees are fixed."""
        degrees = self.population.degrees
        assert degrees is not None
        blocks = range(len(self.blocks))
        return [np.bincount(degrees[self.block == b], minlength=1).astype(np.int64) for b in blocks]

    @property
    def fixed(self) -> bool:
        return self.population.degrees is not None

    @property
    def limited(self) -> bool:
        """Whether a limit on degrees rules any network out."""
        pairs = zip(self.blocks, self.limits, strict=True)
        return any(limit < self.partners[block.mode] for block, limit in pairs)

    def restrict(self, blocks: Sequence[int], most: int, cause: str) -> None:
        for b in blocks:
            if self.fixed and (largest := len(self.fixed_tallies[b]) - 1) > most:
                raise ValueError(f"{cause} stops at degree {most}, but a node has degree {largest}")
            self.limits[b] = min(self.limits[b], most)

    def select(self, group: Hashable | None = None, mode: int | None = None) -> list[int]:
        """The blocks of a group and of a mode, which counts from 1. None means any."""
        if mode is not None and mode not in range(1, len(self.sizes) + 1):
            known = "1 or 2" if self.two_mode else "left out, since the population has one"
            raise ValueError(f"mode must be {known}, not {show(mode)}")
        within = [b for b, block in enumerate(self.blocks) if mode in (None, block.mode + 1)]
        chosen = [b for b in within if group is None or self.blocks[b].label == group]
        if group is not None and not chosen:
            known = ", ".join(dict.fromkeys(repr(self.blocks[b].label) for b in within))
            raise ValueError(f"unknown group {show(group)}; the known ones are {known}")
        return chosen

    def in_mode(self, mode: int | None) -> NDArray[np.bool_]:
        """Marks the nodes of a mode, which counts from 1. None means any."""
        return np.ones(len(self.mode), dtype=bool) if mode is None else self.mode == mode - 1

    def sides(self, by_group: bool) -> list[list[int]]:
        """Each block by itself, or the blocks of each mode together."""
        if by_group:
            return [[b] for b in range(len(self.blocks))]
        return [self.select(mode=mode + 1) for mode in range(len(self.sizes))]

    @property
    def mode_limits(self) -> tuple[int, ...]:
        return tuple(max((self.limits[b] for b in side), default=0) for side in self.sides(False))

    def most_nodes(self, b: int, degree: int) -> int:
        """The most nodes of a block that can have this degree."""
        if degree > self.limits[b]:
            return 0
        return int(self.fixed_tallies[b][degree]) if self.fixed else self.blocks[b].size

    def pairs(self) -> list[tuple[int, int]]:
        """Every two blocks that may be joined, in the order of a mixing matrix's entries."""
        if self.two_mode:
            return [(b, c) for b in self.select(mode=1) for c in self.select(mode=2)]
        return [(b, c) for b in range(len(self.blocks)) for c in range(b + 1)]

    def stubs(self, b: int) -> int:
        """The most edge ends that a block can have."""
        if self.fixed:
            return int(self.fixed_tallies[b] @ np.arange(self.limits[b] + 1))
        return self.blocks[b].size * self.limits[b]

    def capacity(self, b: int, c: int) -> int:
        """The most edges between two blocks."""
        rows, columns = self.blocks[b].size, self.blocks[c].size
        if b == c:
            return min(rows * (rows - 1), self.stubs(b)) // 2
        return min(rows * columns, self.stubs(b), self.stubs(c))

    @property
    def most_edges(self) -> int:
        stubs = [sum(map(self.stubs, blocks)) for blocks in self.sides(False)]
        return min(stubs) if self.two_mode else stubs[0] // 2

    def describe(self, b: int) -> str:
        block = self.blocks[b]
        group = f" of group {block.label!r}" if self.by_group else ""
        return f"nodes{group}" + (f" in mode {block.mode + 1}" if self.two_mode else "")

    def engine(self, statistics: Sequence[Spec]) -> Engine:
        degrees = self.population.degrees
        limit = np.array(self.limits, dtype=np.int32)[self.block]
        if self.mask.most is not None:
            limit = np.minimum(limit, self.mask.most)
        fixed = np.empty(0, np.int64) if degrees is None else degrees
        return Engine(self.sizes, limit, fixed, statistics, mask=self.mask.for_engine())

    def any_network(self) -> NDArray[Any]:
        """The edges of some network of the space."""
        if not self.fixed:
            return np.empty((0, 2), dtype=np.int64)
        filler = degrees_filler(self.mode, len(self.sizes))
        return replace(self.engine([]), filler=filler).build(np.empty(0, np.int64), 0, Run())
