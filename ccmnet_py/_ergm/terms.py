"""An ERGM's terms: what they count, and the chain that samples them."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Floats
from .._base.checks import whole
from .._base.run import Run
from .._engine.engine import Engine, NetworkChains
from .._engine.spec import Spec
from .._graph.space import Space
from .._statistics.base import Statistic
from .._statistics.forms import Form
from .._statistics.term import Columns
from .._statistics.unknowns import Unknowns

# Degrees this far past the last term's stand for all higher ones.
_TAIL = 80


class Terms:
    """Counts on a space. Each is a row of `matrix` times the unknowns, plus its `constant`.

    `shown` are the columns of a sample, where they are not the counts themselves.
    """

    def __init__(
        self,
        space: Space,
        statistics: Sequence[tuple[Statistic, int | None]],
        shown: Columns | None = None,
        edge_limits: tuple[int | None, int | None] = (None, None),
    ) -> None:
        if not statistics:
            raise ValueError("an ERGM needs at least one statistic")
        for statistic, _ in statistics:
            if statistic != statistic._counted():
                raise ValueError(f"an ERGM's terms are counts; use {statistic._counted()!r}")
        self.space, self.statistics = space, [statistic for statistic, _ in statistics]
        self.columns = Columns([s._term(space, length) for s, length in statistics])
        self.names = self.columns.names
        self.shown = shown or self.columns
        self.inline = any(statistic._is_users for statistic in self.statistics)
        least, most = edge_limits
        self.least = 0 if least is None else whole("min_edges", least, most=space.most_edges)
        self.most = space.most_edges if most is None else whole("max_edges", most, self.least + 1)

        self.last_degree = max(
            (t.size - 1 for t in self.columns.terms if t.spec.kind == "degree_distribution"),
            default=1,
        )
        self.near = near = copy.copy(space)
        if not space.fixed:
            near.limits = [min(limit, self.last_degree + _TAIL) for limit in space.limits]
        unknowns = Unknowns(near)
        kinds = {term.spec.kind for term in self.columns.terms}
        if (space.limited and near.limits == space.limits) or kinds & {
            "degree_distribution",
            "isolates",
            "concurrent",
        }:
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

    @property
    def limits_edges(self) -> bool:
        return (self.least, self.most) != (0, self.space.most_edges)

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

    def engine(self, coef: Floats, shown: bool = False) -> Engine:
        size = len(coef)
        divisors = {"scale": np.ones(size), "denominator": -np.ones(size)}
        weight = Spec("linear", {"offset": 0, "size": size, **divisors}, {"coef": coef})
        recorded = self.shown.specs() if shown and self.shown is not self.columns else []
        return replace(self.space.engine(self.columns.specs()), targets=[weight], recorded=recorded)

    def proposal(self, coef: Floats, most: int | None = None) -> Spec:
        spec = Spec("edge_limits", {"least": self.least, "most": min(self.most, most or self.most)})
        if self.local:
            nodes, pairs = self.tables(coef)
            rise = np.diff(nodes, append=0)
            for b, limit in enumerate(self.near.limits):
                rise[b, limit:] = 0
            spec = spec.adding(block=self.space.block, blocks=len(pairs))
            reals = {"rise": np.exp(rise.clip(-200, 200)), "pair": np.exp(pairs.clip(-200, 200))}
            spec = replace(spec, reals=reals)
        return spec

    def chains(
        self,
        coef: Floats,
        starts: Sequence[NDArray[Any]],
        seed: int,
        run: Run,
        *,
        most: int | None = None,
    ) -> NetworkChains:
        return NetworkChains(self.engine(coef), self.proposal(coef, most), starts, seed, run)
