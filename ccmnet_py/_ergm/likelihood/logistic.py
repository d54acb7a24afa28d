"""Logistic regression by Newton's method, on sufficient statistics.

It needs no response for each dyad, so it also fits to means, and it reads its rows in chunks.
"""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from .design import Design

_MOST_STEPS = 200
# Newton's method has converged when a step would raise the log-likelihood by less than this.
_SETTLED = 1e-13
# If a step then still changes some log-odds by this much, the maximum is at infinity.
_DRIFTING = 0.01
# A column with no more than this share of its size left, beside the earlier ones, is a sum of them.
_COLLINEAR = 1e-10
# No network is large enough to show log-odds beyond this.
_ALL_BUT_SURE = 25
# Rounding leaves no more than this share of a column that really is one.
_ROUNDING = 1e-18


@dataclass(frozen=True)
class Evaluation:
    """The model of independent dyads at some coefficients. It leaves out dyads that are sure."""

    log_normaliser: float
    mean: Floats
    covariance: Floats
    edges: float


def uncertain_rows(design: Design, coef: Floats) -> Iterator[tuple[Floats, Floats, Floats]]:
    """The rows that no infinite coefficient decides."""
    infinite = np.isinf(coef)
    for changes, dyads, edges in design:
        if infinite.any():
            free = ~changes[:, infinite].any(axis=1)
            changes, dyads, edges = changes[free], dyads[free], edges[free]
        yield changes, dyads, edges


def finite(coef: Floats) -> Floats:
    return np.where(np.isinf(coef), 0, coef)


def evaluate(design: Design, coef: Floats) -> Evaluation:
    size = len(coef)
    log_normaliser, mean, covariance, edges = 0.0, np.zeros(size), np.zeros((size, size)), 0.0
    for changes, dyads, _ in uncertain_rows(design, coef):
        log_odds = changes @ finite(coef)
        each = np.logaddexp(0, log_odds)
        expected = dyads * np.exp(log_odds - each)
        log_normaliser += float(dyads @ each)
        mean += expected @ changes
        covariance += changes.T @ (changes * (expected * np.exp(-each))[:, None])
        edges += expected.sum()
    return Evaluation(log_normaliser, mean, covariance, edges)


def observed_sums(design: Design, coef: Floats) -> Floats:
    """The statistics of the edges among those rows."""
    sums = (edges @ changes for changes, _, edges in uncertain_rows(design, coef))
    return sum(sums, np.zeros(len(coef)))


def typical_changes(design: Design, size: int) -> Floats:
    """For each column, the root mean square of the changes that are not 0, or else 1."""
    squares, dyads = np.zeros(size), np.zeros(size)
    for rows in design:
        squares += rows.dyads @ rows.changes**2
        dyads += rows.dyads @ (rows.changes != 0)
    return np.sqrt(np.where(dyads > 0, abs(squares), 1) / np.maximum(dyads, 1))


def largest_change(design: Design, coef: Floats, step: Floats, unit: Floats) -> float:
    """How far a step from `coef` moves log-odds: the most that one column typically does.

    Where columns cancel, as `edges` and the years of birth do, it is the most for any one dyad.
    """
    each = (abs(changes @ step).max(initial=0) for changes, _, _ in uncertain_rows(design, coef))
    return float(min(abs(step * unit).max(), max(each, default=0) or np.inf))


def linearly_independent(products: Floats, candidates: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The candidates that are no sum of earlier ones, from the columns' cross-products."""
    left, kept = products.copy(), np.zeros(len(products), dtype=bool)
    for k in np.flatnonzero(candidates):
        if left[k, k] > _COLLINEAR * products[k, k] > 0:
            kept[k] = True
            left -= np.outer(left[k], left[k]) / left[k, k]
    return kept


def nearly_dependent(
    design: Design, coef: Floats, products: Floats, kept: NDArray[np.bool_]
) -> NDArray[np.bool_]:
    """Which columns are not sums of the `kept` ones after all, judged from the rows themselves.

    Cross-products lose half the digits, so they cannot tell a sum from something very near one.
    """
    among = products[np.ix_(kept, kept)]
    weights = np.column_stack([solve(among, column) for column in products[kept].T])
    rows = uncertain_rows(design, coef)
    left = sum(dyads @ (changes - changes[:, kept] @ weights) ** 2 for changes, dyads, _ in rows)
    return ~kept & (left > _ROUNDING * np.diag(products)) & (np.diag(products) > 0)


def solve(matrix: Floats, side: Floats) -> Floats:
    """For a covariance matrix, whose columns may differ in size by many digits."""
    size = np.sqrt(np.maximum(np.diag(matrix), np.finfo(float).tiny))
    return np.linalg.lstsq(matrix / np.outer(size, size), side / size, rcond=1e-15)[0] / size


def maximise(
    design: Design,
    sums: Floats,
    start: Floats,
    free: NDArray[np.bool_],
    deadline: float,
    ridge: float = 0,
) -> tuple[Floats, NDArray[np.bool_]]:
    """The coefficients that give the `free` columns these sums, and which are drifting to infinity.

    A `ridge` pulls each towards 0, by that much for a typical change of 1 in the log-odds.
    """
    unit, coef = typical_changes(design, len(start)), start.copy()
    penalty = ridge * unit[free] ** 2

    def objective(at: Floats, model: Evaluation) -> float:
        return float(at[free] @ (sums[free] - penalty * at[free] / 2) - model.log_normaliser)

    model, step = evaluate(design, coef), np.zeros(len(coef))
    for _ in range(_MOST_STEPS if free.any() else 0):
        if time.monotonic() > deadline:
            raise TimeoutError(
                "the regression takes more than max_seconds; raise that or, if numeric attributes "
                "leave few dyads alike, round them"
            )
        score = (sums - model.mean)[free] - penalty * coef[free]
        step[free] = solve(model.covariance[np.ix_(free, free)] + np.diag(penalty), score)
        if step[free] @ score < _SETTLED:
            break
        # Far from the maximum the curvature misleads, so a step is cut short and then halved.
        length = 5 / max(largest_change(design, coef, step, unit), 5)
        before = objective(coef, model)
        while length > 1e-9:
            trial = coef + length * step
            model = evaluate(design, trial)
            if objective(trial, model) >= before - 1e-12 * abs(before):
                break
            length /= 2
        coef = trial
    is_moving = largest_change(design, coef, step, unit) > _DRIFTING
    drifting = is_moving & (abs(step * unit) > _DRIFTING)
    if not (ridge or drifting.any()):
        drifting = _lost_to_rounding(design, coef, model.covariance, free)
    return coef + np.where(drifting.any(), 0, step), drifting


def _lost_to_rounding(
    design: Design, coef: Floats, covariance: Floats, free: NDArray[np.bool_]
) -> NDArray[np.bool_]:
    """The columns of a sum that has drifted until it no longer varies, which stops the steps."""
    lost = np.zeros(len(coef), dtype=bool)
    if (linearly_independent(covariance, free) == free).all():
        return lost
    rows = uncertain_rows(design, coef)
    if max(abs(changes @ finite(coef)).max(initial=0) for changes, _, _ in rows) > _ALL_BUT_SURE:
        size = np.sqrt(np.diag(covariance)[free].clip(np.finfo(float).tiny))
        sizes, ways = np.linalg.eigh(covariance[np.ix_(free, free)] / np.outer(size, size))
        lost[free] = (abs(ways[:, sizes < _COLLINEAR]) > _DRIFTING).any(axis=1)
    return lost
