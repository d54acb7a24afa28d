"""Our terms as ergm's. Blocks go by number, so no label is ever part of the code."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ccmnet_py._ergm.terms import Terms
from ccmnet_py._graph.space import Space
from ccmnet_py._statistics.base import Statistic
from ccmnet_py._statistics.term import Term


def vector(values: Iterable[Any]) -> str:
    return f"c({', '.join(f'{value:.12g}' for value in values)})"


def runs(values: Any) -> str:
    """A long vector with few changes."""
    starts = np.flatnonzero(np.diff(values, prepend=-1))
    return f"rep({vector(values[starts])}, {vector(np.diff(starts, append=len(values)))})"


def _sum(parts: list[str], weights: str = '"sum"') -> str:
    return f'Sum({weights} ~ {" + ".join(parts)}, label = "sum")'


def _by_degree(space: Space, statistic: Any, term: str, argument: str) -> list[str]:
    """A term for each set of nodes that ergm counts apart."""
    if statistic.group is None and (statistic.mode is None or not space.two_mode):
        return [f"{term}({argument})"]
    # Without `by`, ergm 4.4.0 counts the other mode's isolates in b1degree(0).
    parts = []
    for b in space.select(statistic.group, statistic.mode):
        mode = space.blocks[b].mode
        level = space.sides(False)[mode].index(b) + 1
        prefix = f"b{mode + 1}" if space.two_mode else ""
        parts.append(f'{prefix}{term}({argument}, by = "block", levels = {level})')
    return parts


def _mixing(space: Space, term: Term, entries: list[int]) -> Iterator[str]:
    # ergm's cells run down the columns, and with one mode through the upper triangle.
    order = sorted(space.pairs(), key=lambda pair: pair[::-1]) if space.two_mode else space.pairs()
    cells = [[i + 1 for i, pair in enumerate(order) if term.cells.get(pair) == k] for k in entries]
    if all(len(own) == 1 for own in cells):
        yield f'nodemix("block", levels2 = {vector(own[0] for own in cells)})'
    else:
        yield from (_sum([f'nodemix("block", levels2 = {vector(own)})']) for own in cells)


def _translate(space: Space, statistic: Statistic, term: Term, entries: list[int]) -> Iterator[str]:
    kind = term.spec.kind
    plain = {"edges": "edges", "triangles": "triangle", "four_cycles": "cycle(4)"}
    if kind in plain:
        yield plain[kind]
    elif kind == "three_paths":
        # ergm's 3-trails include each triangle three times.
        yield "threetrail" if space.two_mode else _sum(["threetrail", "triangle"], "cbind(1, -3)")
    elif kind == "mixing":
        yield from _mixing(space, term, entries)
    elif kind in ("degree_distribution", "isolates", "concurrent"):
        name, degrees = ("degrange", [2]) if kind == "concurrent" else ("degree", entries)
        together = _by_degree(space, statistic, name, vector(degrees))
        if len(together) == 1:
            yield together[0]
        else:
            yield from (_sum(_by_degree(space, statistic, name, str(k))) for k in degrees)
    else:
        raise ValueError(f'ergm has no term for {statistic!r}; use backend="builtin"')


def formula(terms: Terms, kept: Any) -> str:
    parts: list[str] = []
    layout = zip(terms.statistics, terms.columns.terms, terms.columns.offsets, strict=True)
    for statistic, term, offset in layout:
        if entries := np.flatnonzero(kept[offset : offset + term.size]).tolist():
            parts += _translate(terms.space, statistic, term, entries)
    return " +\n    ".join(parts)


def constraints(terms: Terms) -> str:
    space = terms.space
    if (terms.least, terms.most) != (0, space.most_edges):
        raise ValueError('ergm has no limits on the number of edges; use backend="builtin"')
    return degree_limits(space)


def degree_limits(space: Space) -> str:
    if space.fixed:
        return "degrees"
    if not space.limited:
        return "."
    if len(set(space.limits)) == 1:
        return f"bd(maxout = {space.limits[0]})"
    limits = runs(np.array(space.limits)[space.block])
    return f"bd(attribs = matrix(TRUE, {space.population.n}), maxout = matrix({limits}))"
