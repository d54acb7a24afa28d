"""Edges between degrees (Goyal et al. 2014, sections 3.1.3 and 3.2.2; 2013, section 5)."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY, dataclass, replace

import numpy as np
import pandas as pd

from .._base.arrays import Floats
from .._base.checks import require_symmetric
from .._base.memory import need_memory
from .._engine.spec import Spec
from .._graph.population import per_mode
from .._graph.space import Space
from .base import Statistic
from .edges import share_of_edges
from .forms import Form, total
from .mixing import cell_table
from .registry import registered
from .term import Term
from .unknowns import Unknowns


def degree_mixing_term(space: Space, by_group: bool, largest: tuple[int, ...]) -> Term:
    """`largest` is the last degree counted in each mode."""
    sides = space.sides(by_group)
    types = [
        (s, k)
        for s, blocks in enumerate(sides)
        for k in range(1, largest[space.blocks[blocks[0]].mode] + 1)
    ]
    need_memory(600.0 * len(types) ** 2, "so large a degree mixing matrix", "give a max_degree")
    if space.two_mode:
        split = sum(space.blocks[sides[s][0]].mode == 0 for s, _ in types)
        pairs = [(a, b) for a in types[:split] for b in types[split:]]
    else:
        pairs = [(a, b) for i, b in enumerate(types) for a in types[: i + 1]]
    if not pairs:
        raise ValueError("degree mixing has no entries here, since no edge is possible")

    def forms(unknowns: Unknowns) -> list[Form]:
        return [
            total(
                unknowns.joint(b, k, c, j)
                for b in sides[s]
                for c in sides[t]
                if (s, k) != (t, j) or b <= c
            )
            for (s, k), (t, j) in pairs
        ]

    name = {
        (s, k): f"{space.blocks[sides[s][0]].label}:{k}" if by_group else str(k) for s, k in types
    }
    stubs = {(s, k): k * sum(space.most_nodes(b, k) for b in sides[s]) for s, k in types}
    stride, most = max(largest) + 1, space.most_edges
    cells = {(s * stride + k, t * stride + j): i for i, ((s, k), (t, j)) in enumerate(pairs)}
    integers = {
        "side": space.block if by_group else space.mode,
        "sides": len(sides),
        "stride": stride,
        "cell": cell_table(cells, len(sides) * stride),
    }
    return Term(
        Spec("degree_mixing", integers),
        [f"degree_mixing[{name[a]},{name[b]}]" for a, b in pairs],
        [min(stubs[a] // 2 if a == b else stubs[a], stubs[b], most) for a, b in pairs],
        forms,
        total=most if space.fixed else None,
    )


@registered("degree_mixing[J,K]")
@dataclass(frozen=True, repr=False)
class DegreeMixing(Statistic):
    """The number of edges between nodes of each two degrees: the joint degree matrix.

    With one mode the entries are `degree_mixing[1,1]`, `[1,2]`, `[2,2]`, `[1,3]`, `[2,3]` and so
    on: CCMnet's order. With two they run along the rows of a matrix that has the first mode's
    degrees in its rows. Nodes left over are isolates. Under a target, no node has a degree past
    the last entry.

    Parameters
    ----------
    max_degree : int or (int, int), optional
        The last degree, or that of each mode. By default the target's length says (with one
        mode), or else the population's largest possible degree.
    by_group : bool
        Tell the degrees of different groups apart, as in `degree_mixing[a:1,b:2]`. The order is
        the same, with all the degrees of one group before those of the next.
    proportions : bool
        Give shares of all edges, not counts.

    Examples
    --------
    >>> DegreeMixing().of(ccm.Network.from_edges([(0, 1), (1, 2)], 4)).to_dict()
    {'degree_mixing[1,1]': 0, 'degree_mixing[1,2]': 2, 'degree_mixing[2,2]': 0}
    """

    max_degree: int | tuple[int, int] | None = None
    _: KW_ONLY
    by_group: bool = False
    proportions: bool = False

    def __post_init__(self) -> None:
        if isinstance(self.max_degree, list | np.ndarray):
            object.__setattr__(self, "max_degree", tuple(self.max_degree))

    @property
    def _by_group(self) -> bool:
        return self.by_group

    def _sides(self, space: Space) -> list[int]:
        """How many sets of degrees each mode has."""
        return [len(blocks) if self.by_group else 1 for blocks in space.sides(False)]

    def _largest(self, space: Space, length: int | None) -> tuple[int, ...]:
        if self.max_degree is not None:
            return per_mode(self.max_degree, len(space.sizes))
        if length is None or space.two_mode:
            # With no edges there is still one entry, which is 0.
            return tuple(max(limit, 1) for limit in space.mode_limits)
        (sides,), types = self._sides(space), (math.isqrt(8 * length + 1) - 1) // 2
        if types * (types + 1) != 2 * length or types % sides:
            fitting = ", ".join(str(k * sides * (k * sides + 1) // 2) for k in range(1, 5))
            raise ValueError(f"{self!r} has {fitting}, ... entries, but its target has {length}")
        return (types // sides,)

    def _length(self, space: Space) -> int | None:
        if self.max_degree is None and not space.two_mode:
            return None
        types = np.multiply(self._sides(space), self._largest(space, None)).tolist()
        return math.prod(types) if space.two_mode else types[0] * (types[0] + 1) // 2

    def _restrict(self, space: Space, length: int | None) -> None:
        for blocks, most in zip(space.sides(False), self._largest(space, length), strict=True):
            space.restrict(blocks, most, repr(self))

    def _term(self, space: Space, length: int | None) -> Term:
        term = degree_mixing_term(space, self.by_group, self._largest(space, length))
        return share_of_edges(term, space) if self.proportions else term

    def _flatten(self, table: pd.DataFrame, space: Space) -> tuple[Statistic, Floats]:
        matrix = table.to_numpy(dtype=float)
        if not space.two_mode:
            require_symmetric(matrix)
            return self, matrix[np.tril_indices(len(matrix))]
        if self.max_degree is None:
            rows, columns = (np.array(matrix.shape) // self._sides(space)).tolist()
            return replace(self, max_degree=(rows, columns))._flatten(table, space)
        shape = tuple(np.multiply(self._sides(space), self._largest(space, None)).tolist())
        if matrix.shape != shape:
            raise ValueError(f"{self!r} needs a matrix of shape {shape}, not {matrix.shape}")
        return self, matrix.ravel()
