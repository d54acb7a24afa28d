"""The constrained maximum likelihood estimate, and its covariance.

Each group's degrees are multinomial, and each cell of either sex's mixing reports is Poisson. The
mixing totals fix each group's mean degree (equations 1 and 2), and its degree distribution then
follows from one Lagrange multiplier. So the search is over a log-linear model of the totals alone.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._base.arrays import Floats
from .reports import Reports

FORMS = ("free", "homophily", "independence")

# A count for degrees that nobody reported but that the constraints may need. It makes a corner in
# the likelihood, which the search follows from blunt to sharp.
_TRACES = (0.3, 0.03, 3e-3, 3e-4, 3e-5, 1e-6)


@dataclass(frozen=True)
class Fit:
    shares: Floats
    totals: Floats
    log_likelihood: float
    parameters: int
    # The covariance of the shares and then the totals, each flattened, is root @ root.T.
    root: Floats


def _design(reports: Reports, form: str) -> Floats:
    from scipy.linalg import orth

    men, women = reports.partnerships.shape
    if form == "free":
        return np.eye(men * women)
    columns = _margins(men, women).T
    if form == "homophily":
        labels = [label for _, label in reports.groups]
        same = [[float(a == b)] for a in labels[:men] for b in labels[men:]]
        if not np.any(same):
            raise ValueError("homophily needs a group label that men and women share")
        columns = np.hstack([columns, same])
    return orth(columns)


def _margins(men: int, women: int) -> Floats:
    """Sums a flattened matrix for each group."""
    return np.vstack([np.repeat(np.eye(men), women, axis=1), np.tile(np.eye(women), men)])


def _supported(degrees: Floats, trace: float) -> Floats:
    """Lets every group's mean degree move: down to zero, and up if all its respondents agree."""
    counts = np.pad(degrees, [(0, 0), (0, 1)])
    for row in counts:
        seen = np.flatnonzero(row)
        row[0] = max(row[0], trace)
        if len(seen) == 1:
            row[seen[0] + 1] = trace
    return counts


def _tilt(counts: Floats, mean: float) -> tuple[Floats, float, float]:
    """The likeliest shares with this mean; the log-likelihood's slope in it, and its curvature."""
    from scipy.optimize import brentq

    seen = np.flatnonzero(counts)
    own, away, size = counts[seen], seen - mean, counts.sum()
    low, high = -size / away[-1], -size / away[0]
    # No share can pass 1, which keeps the multiplier off the poles.
    low, high = low * (1 - own[-1] / size), high * (1 - own[0] / size)
    slope = brentq(lambda t: own @ (away / (size + t * away)), low, high, xtol=1e-300, maxiter=500)
    shares = np.zeros(len(counts))
    shares[seen] = own / (size + slope * away)
    freedom = shares[seen] ** 2 / own
    centred = seen - freedom @ seen / freedom.sum()
    return shares / shares.sum(), slope, 1 / (freedom @ centred**2)


class _Profile:
    """The log-likelihood at some mixing totals, with the degree distributions at their best."""

    def __init__(self, reports: Reports, counts: Floats, means: Floats, totals: Floats) -> None:
        from scipy.special import xlogy

        self.totals, self.value = totals, -np.inf
        largest = np.array([np.flatnonzero(row)[-1] for row in counts])
        if not ((means @ totals > 1e-200) & (means @ totals < largest * (1 - 1e-12))).all():
            return
        tilted = [_tilt(row, mean) for row, mean in zip(counts, means @ totals, strict=True)]
        self.shares, slopes, self.curvatures = (
            np.array(part) for part in zip(*tilted, strict=True)
        )
        named, self.expected = reports.partnerships.ravel(), reports.exposure.ravel() * totals
        self.value = xlogy(counts, self.shares).sum() + (xlogy(named, totals) - self.expected).sum()
        # In the logarithms of the totals.
        self.score = named - self.expected + totals * (slopes @ means)
        self.observed = np.maximum(named - self.score, 0.01 * self.expected) + 1e-12


def _climb(
    reports: Reports, counts: Floats, means: Floats, design: Floats, start: Floats
) -> _Profile:
    """Newton's method. A cell that nobody reported heads for zero, and is left once it is near."""
    while (best := _Profile(reports, counts, means, start)).value == -np.inf:
        start = start * 0.7
    for _ in range(500):
        pull = means * best.totals
        information = np.diag(best.observed) + pull.T @ (best.curvatures[:, None] * pull)
        step = design @ np.linalg.solve(design.T @ information @ design, design.T @ best.score)
        if best.score @ step < 1e-9:
            return best
        step /= max(abs(step).max() / 2, 1)
        trials = (
            _Profile(reports, counts, means, best.totals * np.exp(step / 2**k)) for k in range(40)
        )
        better = next((trial for trial in trials if trial.value > best.value), None)
        if better is None:
            break
        best = better
    if best.score @ step > 1e-5:
        raise ValueError("the estimate did not converge; check that the tables belong together")
    return best


def fit(reports: Reports, form: str) -> Fit:
    design = _design(reports, form)
    means = _margins(*reports.partnerships.shape) / reports.sizes[:, None]
    logs = np.log((reports.partnerships + 0.5) / np.maximum(reports.exposure, 1e-12)).ravel()
    start = np.exp(design @ np.linalg.lstsq(design, logs)[0])
    for trace in _TRACES:
        counts = _supported(reports.degrees, trace)
        best = _climb(reports, counts, means, design, start)
        start = best.totals

    root = _covariance_root(reports, counts, means, design, best)
    totals = np.where(best.expected < 1e-6, 0, best.totals).reshape(reports.partnerships.shape)
    shares = np.where(best.shares * counts.sum(axis=1, keepdims=True) < 1e-3, 0, best.shares)
    shares /= shares.sum(axis=1, keepdims=True)
    root[np.append(shares, totals) == 0] = 0
    return Fit(shares, totals, float(best.value), design.shape[1], root)


def _covariance_root(
    reports: Reports, counts: Floats, means: Floats, design: Floats, best: _Profile
) -> Floats:
    """The inverse of the expected information, along the constraints.

    Where the sexes disagree, the estimate stretches rare degrees far past their counts, and the
    observed information then strays from a parametric bootstrap.
    """
    from scipy.linalg import block_diag, null_space

    # Columns of `spread` are independent deviations, each of one standard error if unconstrained.
    values, vectors = np.linalg.eigh(design.T @ (best.expected[:, None] * design))
    spread = block_diag(
        np.diag(np.sqrt(best.shares / counts.sum(axis=1, keepdims=True)).ravel()),
        best.totals[:, None] * (design @ vectors / np.sqrt(np.maximum(values, 1e-12))),
    )
    groups, width = counts.shape
    sums = np.hstack([np.kron(np.eye(groups), np.ones(width)), 0 * means])
    margins = np.hstack([np.kron(np.eye(groups), np.arange(width)), -means])
    constraints = np.vstack([sums, margins]) @ spread
    return spread @ null_space(constraints / np.linalg.norm(constraints, axis=1, keepdims=True))
