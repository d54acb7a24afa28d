"""Coefficients that are settled before any fitting: offsets, and those of statistics at a bound."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats, Ints
from ..._base.errors import UnrealisableError
from .design import Design
from .logistic import observed_sums, uncertain_rows
from .problem import Problem


def free_sums(problem: Problem, design: Design, coef: Floats) -> Floats:
    """The target of each dyad-independent column, less what sure and held dyads give it."""
    if problem.means is None:
        return observed_sums(design, coef)
    return problem.means - sure_sums(problem, design, coef)


def sure_sums(problem: Problem, design: Design, coef: Floats) -> Floats:
    """What the edges that the mask holds, and those of infinite log-odds, add to those columns."""
    terms, infinite = problem.terms, np.isinf(coef)
    sums = terms.of(problem.edges[~terms.space.mask.allows(problem.edges)])
    for changes, dyads, _ in design:
        is_edge = changes[:, infinite] @ np.sign(coef[infinite]) > 0
        sums += dyads[is_edge] @ changes[is_edge]
    return sums


def check_offsets(problem: Problem, design: Design) -> None:
    """Refuses an infinite offset that the network contradicts."""
    terms, offsets = problem.terms, problem.offsets
    rising = terms.each_column([term.rising for term in terms.columns.terms])
    counts = terms.of(problem.edges)
    for k in np.flatnonzero(np.isinf(offsets)):
        name, sign = terms.names[k], np.sign(offsets[k])
        if terms.independent[k]:
            wrong = sum(
                rows.edges @ (sign * rows.changes[:, k] < 0)
                + (rows.dyads - rows.edges) @ (sign * rows.changes[:, k] > 0)
                for rows in design
            )
        elif sign < 0 and rising[k]:
            wrong = counts[k]
        else:
            raise ValueError(
                f"an offset of {offsets[k]:g} on {name} would cut the chain off from networks that "
                "it allows; use a large finite one, or limit degrees with bd()"
            )
        if wrong:
            raise ValueError(
                f"an offset of {offsets[k]:g} rules the network out: its {name} is {counts[k]:g}"
            )


def at_bounds(problem: Problem, design: Design, coef: Floats, free: NDArray[np.bool_]) -> Floats:
    """`coef`, with infinities for the free columns that are as small or as large as can be."""
    terms, coef = problem.terms, coef.copy()
    rising = terms.each_column([term.rising for term in terms.columns.terms])
    while True:
        least, most = np.zeros((2, len(coef)))
        for changes, dyads, _ in uncertain_rows(design, coef):
            least += dyads @ np.minimum(changes, 0)
            most += dyads @ np.maximum(changes, 0)
        sums, slack = free_sums(problem, design, coef), 1e-12 * (most - least)
        undecided = free & terms.independent & np.isfinite(coef) & (least < most)
        outside = undecided & ((sums < least - slack) | (sums > most + slack))
        if outside.any():
            k = outside.argmax()
            low, high = np.array([least[k], most[k]]) + problem.target[k] - sums[k]
            raise UnrealisableError(
                f"no distribution of networks has these means: {terms.names[k]} lies between "
                f"{low:.6g} and {high:.6g}, and its target is {problem.target[k]:.6g}"
            )
        lowest, highest = undecided & (sums <= least + slack), undecided & (sums >= most - slack)
        if not (lowest | highest).any():
            break
        # Each of these decides some dyads, which may put another column at its bound.
        coef[lowest], coef[highest] = -np.inf, np.inf
    # The networks that have none of such a count are all joined by removing edges.
    coef[free & ~terms.independent & rising & (problem.target == 0)] = -np.inf
    return coef


def on_the_way_down(problem: Problem, network: Ints) -> NDArray[np.bool_]:
    """The columns that count something as the node of highest degree loses its edges in turn."""
    hub = np.bincount(network.ravel(), minlength=1).argmax()
    is_own = (network == hub).any(axis=1)
    fewer = (np.vstack([network[~is_own], network[is_own][:k]]) for k in range(is_own.sum() + 1))
    return np.any([problem.terms.of(edges) != 0 for edges in fewer], axis=0)
