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

# The constraints may need a degree that nobody reported, so such degrees get a small pseudo-count.
# Near zero it puts a sharp corner in the likelihood, so the fit is repeated with ever smaller ones,
# each time from the last answer. These values, and those below, are judgements.
_PSEUDO_COUNTS = (0.3, 0.03, 3e-3, 3e-4, 3e-5, 1e-6)
# A mean degree must be above this, and below the largest degree by a relative margin of _TINY.
_LEAST_MEAN = 1e-200
# Also keeps divisors and eigenvalues away from zero.
_TINY = 1e-12
# The observed information is kept above this share of the expected, so that steps go uphill.
_LEAST_INFORMATION = 0.01
# Starting totals that the degrees cannot supply are multiplied by this until they can.
_SHRINK = 0.7
# The most Newton steps, the most halvings of one, and its largest change to a log total.
_MOST_STEPS, _MOST_HALVINGS, _LONGEST_STEP = 500, 40, 2
# Limits on score @ step, which is twice the gain in log-likelihood that a step expects. The search
# ends below the first, and has failed if it stalls above the second.
_CONVERGED, _NEARLY_CONVERGED = 1e-9, 1e-5
# A total that expects fewer reports than this is set to zero, as is a degree that expects fewer
# respondents than that.
_ZERO_REPORTS, _ZERO_RESPONDENTS = 1e-6, 1e-3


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
    """The matrix that turns flattened mixing totals into their row sums and column sums."""
    return np.vstack([np.repeat(np.eye(men), women, axis=1), np.tile(np.eye(women), men)])


def _supported(degrees: Floats, pseudo_count: float) -> Floats:
    """The counts of degrees, with pseudo-counts that let each group's mean degree move.

    Degree 0 gets one. So does the next degree up, if all the group's respondents gave one degree.
    """
    counts = np.pad(degrees, [(0, 0), (0, 1)])
    for row in counts:
        seen = np.flatnonzero(row)
        row[0] = max(row[0], pseudo_count)
        if len(seen) == 1:
            row[seen[0] + 1] = pseudo_count
    return counts


def _tilt(counts: Floats, mean: float) -> tuple[Floats, float, float]:
    """The maximum likelihood shares of each degree, given their mean.

    It also returns the slope and the curvature of the profile log-likelihood in that mean.
    """
    from scipy.optimize import brentq

    seen = np.flatnonzero(counts)
    own, away, size = counts[seen], seen - mean, counts.sum()
    low, high = -size / away[-1], -size / away[0]
    # The shares are infinite at those two values of the Lagrange multiplier. No share can be above
    # 1, which gives a narrower bracket.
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
        mean_degrees = means @ totals
        if not ((mean_degrees > _LEAST_MEAN) & (mean_degrees < largest * (1 - _TINY))).all():
            return
        tilted = [_tilt(row, mean) for row, mean in zip(counts, mean_degrees, strict=True)]
        self.shares, slopes, self.curvatures = (
            np.array(part) for part in zip(*tilted, strict=True)
        )
        named, self.expected = reports.partnerships.ravel(), reports.exposure.ravel() * totals
        self.value = xlogy(counts, self.shares).sum() + (xlogy(named, totals) - self.expected).sum()
        # The score and the observed information are with respect to the logarithms of the totals.
        self.score = named - self.expected + totals * (slopes @ means)
        self.observed = np.maximum(named - self.score, _LEAST_INFORMATION * self.expected) + _TINY


def _climb(
    reports: Reports, counts: Floats, means: Floats, design: Floats, start: Floats
) -> _Profile:
    """Maximises the profile likelihood by Newton's method, with step halving.

    The total of a cell that nobody reported may tend to zero. The search stops when it is near.
    """
    while (best := _Profile(reports, counts, means, start)).value == -np.inf:
        start = start * _SHRINK
    for _ in range(_MOST_STEPS):
        pull = means * best.totals
        information = np.diag(best.observed) + pull.T @ (best.curvatures[:, None] * pull)
        step = design @ np.linalg.solve(design.T @ information @ design, design.T @ best.score)
        if best.score @ step < _CONVERGED:
            return best
        step /= max(abs(step).max() / _LONGEST_STEP, 1)
        trials = (
            _Profile(reports, counts, means, best.totals * np.exp(step / 2**k))
            for k in range(_MOST_HALVINGS)
        )
        better = next((trial for trial in trials if trial.value > best.value), None)
        if better is None:
            break
        best = better
    if best.score @ step > _NEARLY_CONVERGED:
        raise ValueError("the estimate did not converge; check that the tables belong together")
    return best


def fit(reports: Reports, form: str) -> Fit:
    design = _design(reports, form)
    means = _margins(*reports.partnerships.shape) / reports.sizes[:, None]
    logs = np.log((reports.partnerships + 0.5) / np.maximum(reports.exposure, _TINY)).ravel()
    start = np.exp(design @ np.linalg.lstsq(design, logs)[0])
    for pseudo_count in _PSEUDO_COUNTS:
        counts = _supported(reports.degrees, pseudo_count)
        best = _climb(reports, counts, means, design, start)
        start = best.totals

    root = _covariance_root(reports, counts, means, design, best)
    totals = np.where(best.expected < _ZERO_REPORTS, 0, best.totals)
    totals = totals.reshape(reports.partnerships.shape)
    respondents = best.shares * counts.sum(axis=1, keepdims=True)
    shares = np.where(respondents < _ZERO_RESPONDENTS, 0, best.shares)
    shares /= shares.sum(axis=1, keepdims=True)
    root[np.append(shares, totals) == 0] = 0
    return Fit(shares, totals, float(best.value), design.shape[1], root)


def _covariance_root(
    reports: Reports, counts: Floats, means: Floats, design: Floats, best: _Profile
) -> Floats:
    """A square root of the covariance: the inverse expected information, under the constraints.

    The observed information is not used. Where the sexes disagree, the estimate gives rare degrees
    far more than their counts, and its standard errors then differ from a parametric bootstrap's.
    """
    from scipy.linalg import block_diag, null_space

    # Columns of `spread` are independent deviations, each of one standard error if unconstrained.
    values, vectors = np.linalg.eigh(design.T @ (best.expected[:, None] * design))
    spread = block_diag(
        np.diag(np.sqrt(best.shares / counts.sum(axis=1, keepdims=True)).ravel()),
        best.totals[:, None] * (design @ vectors / np.sqrt(np.maximum(values, _TINY))),
    )
    groups, width = counts.shape
    sums = np.hstack([np.kron(np.eye(groups), np.ones(width)), np.zeros_like(means)])
    margins = np.hstack([np.kron(np.eye(groups), np.arange(width)), -means])
    constraints = np.vstack([sums, margins]) @ spread
    return spread @ null_space(constraints / np.linalg.norm(constraints, axis=1, keepdims=True))
