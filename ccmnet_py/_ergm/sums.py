"""Terms as sums of a few unknowns, which gives a closed form and a faster chain."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Floats, Ints
from .._engine.spec import Spec
from .._graph.space import Space
from .._statistics.base import Statistic
from .._statistics.forms import Form
from .._statistics.term import Columns
from .._statistics.unknowns import Unknowns
from .gaps import gaps
from .terms import Terms

# Degrees this far past the last term's stand for all higher ones.
_TAIL = 80


class SummedTerms(Terms):
    """Whole counts. Each is a row of `matrix` times the unknowns, plus its `constant`."""

    def __init__(
        self,
        space: Space,
        statistics: Sequence[tuple[Statistic, int | None]],
        shown: Columns | None = None,
        edge_limits: tuple[int | None, int | None] = (None, None),
    ) -> None:
        super().__init__(space, statistics, shown, edge_limits)
        self.last_degree = max(
            (t.size - 1 for t in self.columns.terms if t.spec.kind == "degree_distribution"),
            default=1,
        )
        self.near = near = copy.copy(space)
        if not space.fixed:
            near.limits = [min(limit, self.last_degree + _TAIL) for limit in space.limits]
        unknowns = Unknowns(near)
        kinds = {term.spec.kind for term in self.columns.terms}
        counts_nodes = bool(kinds & {"degree_distribution", "isolates", "concurrent"})
        if counts_nodes or (space.limited and near.limits == space.limits):
            unknowns.counted.update(range(len(space.blocks)))
        sizes = [term.size for term in self.columns.terms]
        forms = [
            form
            for statistic, size in zip(self.statistics, sizes, strict=True)
            for form in statistic._term(near, size).forms(unknowns)
        ]
        identities = [equality.form for equality in unknowns.identities()]
        edges = [unknowns.edges(*pair) for pair in space.pairs()]
        self.keys: list[Any] = list(
            dict.fromkeys(k for f in forms + identities + edges for k in f if k)
        )
        self.matrix, self.constant = self._dense(forms)
        self.identities, self.totals = self._dense(identities)
        self.kinds = np.array([key[0] for key in self.keys])

    def _dense(self, forms: Sequence[Form]) -> tuple[Floats, Floats]:
        place = {key: i for i, key in enumerate([*self.keys, None])}
        matrix = np.zeros((len(forms), len(place)))
        for row, form in zip(matrix, forms, strict=True):
            row[[place[key] for key in form]] = list(form.values())
        return matrix[:, :-1], matrix[:, -1]

    @property
    def local(self) -> bool:
        """Whether the terms count only nodes by degree and edges by block."""
        return not self.space.fixed and set(self.kinds) <= {"nodes", "edges"}

    def tables(self, coef: Floats) -> tuple[Floats, Floats]:
        """The log-weight of a node by block and degree, and of an edge by its two blocks."""
        blocks = len(self.space.blocks)
        nodes = np.zeros((blocks, max(self.near.limits) + 1))
        pairs = np.zeros((blocks, blocks))
        for (kind, *place), weight in zip(self.keys, coef @ self.matrix, strict=True):
            if kind == "nodes":
                nodes[*place] = weight
            elif kind == "edges":
                pairs[*place] = pairs[*place[::-1]] = weight
        return nodes, pairs

    def _gaps(self, nodes: Floats) -> Ints:
        found = np.zeros(nodes.shape, np.int64)
        for b, limit in enumerate(self.near.limits):
            found[b, : limit + 1] = gaps(nodes[b, : limit + 1])
        return found

    def _limits_by_blocks(self) -> dict[str, Ints]:
        """The limits on mixing, for each two blocks."""
        if self.count_limits is None:
            return self._count_limits()
        size = len(self.space.blocks)
        low, high = np.zeros((size, size), np.int64), np.full((size, size), self.most)
        for k in np.flatnonzero(self.mixing_cells):
            _, b, c = self.keys[self.matrix[k].argmax()]
            low[b, c], high[b, c] = low[c, b], high[c, b] = self.count_limits[:, k]
        return {"low": low, "high": high}

    @property
    def mixing_cells(self) -> NDArray[np.bool_]:
        return super().mixing_cells & (np.count_nonzero(self.matrix, axis=1) == 1)

    def proposal(self, coef: Floats, most: int | None = None) -> Spec:
        if not self.local:
            return super().proposal(coef, most)
        nodes, pairs = self.tables(coef)
        rise = np.diff(nodes, append=0)
        for b, limit in enumerate(self.near.limits):
            rise[b, limit:] = 0
        # The engine multiplies three of these, which must stay within the range of a double.
        reals = {"rise": np.exp(rise.clip(-200, 200)), "pair": np.exp(pairs.clip(-200, 200))}
        blocks = {"block": self.space.block, "blocks": len(pairs), "gap": self._gaps(nodes)}
        return Spec("local", self._edge_limits(most) | self._limits_by_blocks() | blocks, reals)


def terms_of(
    space: Space,
    statistics: Sequence[tuple[Statistic, int | None]],
    shown: Columns | None = None,
    edge_limits: tuple[int | None, int | None] = (None, None),
) -> Terms:
    """As sums, unless one of ergm's terms is among them."""
    general = any(statistic._in_formulas for statistic, _ in statistics)
    return (Terms if general else SummedTerms)(space, statistics, shown, edge_limits)
