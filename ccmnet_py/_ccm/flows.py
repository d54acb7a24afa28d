"""Sparse moves between classes, from the way that edges tie the counts together.

Edges lie in cells between types of node. A type is a block, or a block and a degree where degree
mixing is counted. The edge ends at each type must equal its stubs, as in a network flow. A move
gives a few nodes new degrees, and then carries edge ends between types until that holds again.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from .._base.arrays import Floats, Ints
from .._statistics.forms import Form, total
from .plan import Plan

# All of these are judgements, and a seed's draws depend on them.
# The moves made for each cell, and for each degree of each block. With degree mixing, a node's new
# degree changes many cells and is seldom accepted, so it gets more.
_PER_CELL, _PER_DEGREE, _PER_JOINT_DEGREE = 16, 60, 300
# Small models get at least this many of each kind.
_LEAST_MOVES = 1000
# In counts squared. It keeps a count that can vary from being left out of the moves.
_LEAST_VARIANCE = 0.05
# The chance that a node's new degree is near its old one, and the mean distance if so.
_NEARBY, _NEARBY_DISTANCE = 0.6, 1.6
# The chances that a second node's degree changes by as much the other way, and the same way.
_OPPOSED, _ALIKE = 0.55, 0.3


def _in_series(first: Floats, second: Floats) -> Floats:
    """The variance of a step that changes two independent counts, given theirs."""
    return first * second / np.maximum(first + second, _LEAST_VARIANCE**2)


def _choose(weights: Floats, rng: np.random.Generator) -> Ints:
    """A column for each row, in proportion to the weights. It is the first if all are zero."""
    sums = np.cumsum(weights, axis=1)
    return (sums < rng.random((len(sums), 1)) * sums[:, -1:]).sum(axis=1)


class Flows:
    """Makes moves at random, mostly through the counts that have the most `variance`."""

    def __init__(self, plan: Plan, variance: Floats) -> None:
        self._rng = np.random.default_rng(0)
        space, unknowns = plan.space, plan.unknowns
        self._joint = unknowns.joint_counted
        self._counted = np.isin(range(len(space.blocks)), list(unknowns.counted))
        self._width = max((space.limits[b] for b in unknowns.counted), default=1) + 1
        self._types = len(space.blocks) * (self._width if self._joint else 1)
        # A piece is what a move is made of: one more edge in a cell, or node of a degree.
        self._pieces: list[Form] = [{}]
        self._cell, self._node = self._lay_cells(plan), self._lay_nodes(plan)
        self._effects = _effects(self._pieces, plan.count_forms())
        self._breaches = _effects(self._pieces, [equality.form for equality in plan.equalities])

        # A piece varies no more than any count that it adds to, unless that is a fixed sum, whose
        # other pieces can make up for it.
        room = np.full(len(self._pieces), np.inf)
        pieces, counts = self._effects.nonzero()
        is_sum = (np.bincount(counts, minlength=len(variance)) > 1) & (plan.lattice.origin > 0)
        held = np.where(is_sum, np.inf, 0)
        floored = np.where(variance > 0, np.maximum(variance, _LEAST_VARIANCE), held)
        np.minimum.at(room, pieces, floored[counts])
        room[np.isinf(room)] = 1
        room[0] = 0
        self._cell_room, self._node_room = room[self._cell], room[self._node]
        if self._joint:
            ends = self._cell_room.sum(axis=1).reshape(self._node.shape)[:, 1:]
            most = ends / np.arange(1, self._width) ** 2
            self._node_room[:, 1:] = np.minimum(self._node_room[:, 1:], most)
            self._node_room[:, 0] = np.minimum(self._node_room[:, 0], most.sum(axis=1))
        self._node_room[~self._counted, :2] = 1

    def _add_piece(self, form: Form) -> int:
        self._pieces.append(form)
        return len(self._pieces) - 1

    def _lay_cells(self, plan: Plan) -> Ints:
        """The piece for each two types, or 0 if no edge can join them."""
        unknowns, width = plan.unknowns, self._width
        cell = np.zeros((self._types, self._types), dtype=np.int64)
        for b, c in plan.space.pairs():
            edges = unknowns.edges(b, c)
            if edges and not self._joint:
                cell[b, c] = cell[c, b] = self._add_piece(edges)
            elif edges:
                for k in range(1, plan.space.limits[b] + 1):
                    for j in range(1, (k if b == c else plan.space.limits[c]) + 1):
                        if joint := unknowns.joint(b, k, c, j):
                            s, t = b * width + k, c * width + j
                            cell[s, t] = cell[t, s] = self._add_piece(total([joint, edges]))
        return cell

    def _lay_nodes(self, plan: Plan) -> Ints:
        """The piece for each block and degree, or 0 if its number of nodes cannot change."""
        node = np.zeros((len(self._counted), self._width), dtype=np.int64)
        for b in [] if plan.space.fixed else np.flatnonzero(self._counted).tolist():
            for k in range(plan.space.limits[b] + 1):
                if form := plan.unknowns.nodes(b, k):
                    node[b, k] = self._add_piece(form)
        return node

    def moves(self) -> Any:
        """A sparse matrix with a row of changes in the counts for each move."""
        from scipy.sparse import vstack

        if not self._cell_room.any():
            return self._effects[:0]
        kinds = [self._switches()]
        if self._node_room.any():
            kinds.append(self._new_degrees())
        pieces = vstack(kinds, format="csr")
        lawful = abs(pieces @ self._breaches).sum(axis=1) == 0
        moves = pieces[np.flatnonzero(lawful)] @ self._effects
        moves.eliminate_zeros()
        return moves[np.flatnonzero(np.diff(moves.indptr))]

    def _collect(self, size: int, changes: Sequence[tuple[Ints, Ints, Any]]) -> Any:
        """Sums (move, piece, multiple) into a matrix, less the moves that need a missing piece."""
        from scipy.sparse import csr_array

        parts = [np.broadcast_arrays(*change) for change in changes]
        move, piece, times = (np.concatenate(column) for column in zip(*parts, strict=True))
        kept = ~np.isin(move, move[(piece == 0) & (times != 0)])
        return csr_array((times[kept], (move[kept], piece[kept])), shape=(size, len(self._pieces)))

    def _switches(self) -> Any:
        """Edges a-b and c-d become a-d and c-b. Every cell takes its turn as a-b."""
        cell, room = self._cell, self._cell_room
        cells = np.argwhere(np.triu(room))
        size = max(_PER_CELL * len(cells), _LEAST_MOVES)
        move = np.arange(size)
        a, b = cells[move % len(cells)].T
        weights = np.sqrt(room[b])
        weights[move, a] = 0
        c = _choose(weights, self._rng)
        weights = _in_series(room[a], room[c])
        weights[move, b] = 0
        d = _choose(weights, self._rng)
        changes = [(cell[a, b], -1), (cell[c, d], -1), (cell[a, d], 1), (cell[c, b], 1)]
        return self._collect(size, [(move, piece, times) for piece, times in changes])

    def _new_degrees(self) -> Any:
        """One node or two change degree, and the edges follow."""
        rng, room, width = self._rng, self._node_room, self._width
        places = np.argwhere(room)
        size = max((_PER_JOINT_DEGREE if self._joint else _PER_DEGREE) * len(places), _LEAST_MOVES)
        move = np.arange(size)
        block, old = places[move % len(places)].T
        distance = abs(np.arange(width) - old[:, None])
        near = (room[block] > 0) * np.exp(-distance / _NEARBY_DISTANCE)
        weights = np.where(rng.random((size, 1)) < _NEARBY, near, np.sqrt(room[block]))
        new = _choose(weights * (distance > 0), rng)
        direction = rng.choice([-1, 1, 0], size, p=[_OPPOSED, _ALIKE, 1 - _OPPOSED - _ALIKE])
        shift = direction * (new - old)
        other, before = self._partners(block, shift)
        after = np.clip(before + shift, 0, width - 1)

        stubs = np.zeros((size, self._types), dtype=np.int64)
        changes = []
        for b, k, sign in [
            (block, old, -1),
            (block, new, 1),
            (other, before, -1),
            (other, after, 1),
        ]:
            stubs[move, b * width + k if self._joint else b] += sign * k
            changes.append((move, self._node[b, k], sign * self._counted[b]))
        return self._collect(size, changes + self._carry(stubs))

    def _partners(self, block: Ints, shift: Ints) -> tuple[Ints, Ints]:
        """For each move, the block and degree of a node whose degree can change by `shift`."""
        rng, room, blocks = self._rng, self._node_room, len(self._node)
        per_block = self._types // blocks
        between = self._cell_room.reshape(blocks, per_block, blocks, per_block).sum(axis=(1, 3))
        other = _choose(np.sqrt(between[block]), rng)
        other = np.where(rng.random(len(block)) < 1 / 3, block, other)
        padded = np.pad(room, [(0, 0), (self._width, self._width)])
        shifted = padded[other[:, None], self._width + np.arange(self._width) + shift[:, None]]
        return other, _choose(_in_series(room[other], shifted), rng)

    def _carry(self, stubs: Ints) -> list[tuple[Ints, Ints, Any]]:
        """Changes in the cells that give each move's types these further edge ends."""
        rng, cell, room = self._rng, self._cell, self._cell_room
        changes: list[tuple[Ints, Ints, Any]] = []
        # Stubs that no type gives up come from new edges, and those that none takes lose theirs.
        while len(move := np.flatnonzero(abs(stubs.sum(axis=1)) > 1)):
            sign = np.sign(stubs[move].sum(axis=1))
            a = _choose(np.maximum(stubs[move] * sign[:, None], 0), rng)
            stubs[move, a] -= sign
            wanted = np.maximum(stubs[move] * sign[:, None], 0) * (room[a] > 0)
            direct = wanted.any(axis=1, keepdims=True) & (not self._joint)
            b = _choose(np.where(direct, wanted, room[a]), rng)
            stubs[move, b] -= sign
            changes.append((move, cell[a, b], sign))
        odd = np.flatnonzero(stubs.sum(axis=1))
        changes.append((odd, np.zeros_like(odd), 1))
        stubs[odd] = 0

        # The rest are ends that pass from one type to another, while the edge's far end stays. A
        # move's far ends are a systematic sample, which spreads them evenly over the cells.
        flat = np.arange(stubs.size)
        move, giver = np.divmod(np.repeat(flat, np.maximum(-stubs, 0).ravel()), self._types)
        taker = np.repeat(flat, np.maximum(stubs, 0).ravel()) % self._types
        routes, route, lengths = np.unique(
            (move * self._types + giver) * self._types + taker,
            return_inverse=True,
            return_counts=True,
        )
        rank = np.arange(len(move)) - (np.cumsum(lengths) - lengths)[route]
        level = (rank + 1 - rng.random(len(routes))[route]) / lengths[route]
        far = np.zeros_like(move)
        pair = giver * self._types + taker
        order = np.argsort(pair, kind="stable")
        for ends in np.split(order, np.flatnonzero(np.diff(pair[order])) + 1) if len(order) else []:
            sums = np.cumsum(_in_series(room[giver[ends[0]]], room[taker[ends[0]]]))
            far[ends] = np.searchsorted(sums, level[ends] * sums[-1]).clip(max=self._types - 1)
        return [*changes, (move, cell[giver, far], -1), (move, cell[taker, far], 1)]


def _effects(pieces: Sequence[Form], forms: Sequence[Form]) -> Any:
    """A sparse matrix of what each piece adds to each form."""
    from scipy.sparse import csr_array

    numbers: dict[Hashable, int] = {}
    for form in (*pieces, *forms):
        for key in form:
            numbers.setdefault(key, len(numbers))

    def matrix(rows: Sequence[Form]) -> Any:
        cells = [(i, numbers[key], v) for i, row in enumerate(rows) for key, v in row.items()]
        row, column, value = np.array(cells, dtype=np.int64).reshape(-1, 3).T
        return csr_array((value, (row, column)), shape=(len(rows), len(numbers)))

    return (matrix(pieces) @ matrix(forms).T).tocsr()
