"""The log-likelihood, by bridge sampling (Meng and Wong 1996; Hunter and Handcock 2006).

The dyad-independent terms alone have an exact log-likelihood. A straight path of coefficients leads
from the fit to that model, in bridges. Each bridge's ratio of normalising constants comes from
draws at its middle, reweighted to its two ends.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._sampling.autocorrelation import variance_of_mean
from ..terms import Terms
from .design import independent_design
from .logistic import evaluate, finite, linearly_independent, maximise, observed_sums
from .problem import Problem
from .simulator import Simulator, Work

# The Monte Carlo standard error that it aims at, and the most effective draws that it spends on it.
# Ratios of likelihoods within a factor of e tell no models apart.
_PRECISION, _MOST_DRAWS = 0.25, 5000
# Over a bridge, the log-weight of a draw varies by at most about this standard deviation, so that
# each half keeps most of the draws' worth. There are at least this many bridges.
_LONGEST_BRIDGE, _FEWEST_BRIDGES = 1.5, 8
# Each bridge has at least this many effective draws, and this many steps. The steps make a small
# network's likelihood far more precise than is aimed at.
_FEWEST_DRAWS, _FEWEST_STEPS = 24, 100_000
# A coefficient that stands for infinity on the path: it leaves a chance of about 1e-9.
_NEARLY_ENDLESS = 20.0


class LogLikelihood(NamedTuple):
    value: float
    # Its Monte Carlo standard error.
    error: float
    # The dyads that were observed and could have been otherwise.
    dyads: int
    # Whether it is measured from the model with no terms, whose own is unknown under the limits.
    relative: bool


def _log_ratio(
    terms: Terms, network: Ints, first: Floats, last: Floats, work: Work
) -> tuple[float, float]:
    """The log of the normalising constant at `first` over that at `last`, and its variance."""
    from scipy.special import logsumexp, softmax

    direction = finite(first) - finite(last)
    simulator = Simulator.at(terms, work, network)

    def spread() -> float:
        heights = simulator.trace @ direction
        simulator.effective_size(heights[..., None])
        return float(heights.std())

    simulator.move_to(first)
    simulator.extend(2 * _FEWEST_DRAWS)
    sd = at_fit = spread()
    total, variance, done = 0.0, 0.0, 0.0
    while done < 1:
        length = min(_LONGEST_BRIDGE / max(sd, 1e-9), 1 / _FEWEST_BRIDGES, 1 - done)
        simulator.move_to(first - (done + length / 2) * direction)
        # The error is least if draws go where the spread is. What is left of the path is taken to
        # have half the present spread, since dependence fades towards its end.
        left = sd * (1 - done) / 2 + sd * length
        allowed = max(_PRECISION**2 - variance, _PRECISION**2 * (1 - done) / 2)
        draws = min(length * sd * left / allowed, _MOST_DRAWS * length * sd / max(at_fit, 1e-9) * 3)
        simulator.extend(max(draws, _FEWEST_DRAWS, simulator.draws_in(_FEWEST_STEPS)))
        sd, heights = spread(), length / 2 * (simulator.trace @ direction)
        total += logsumexp(heights) - logsumexp(-heights)
        influence = heights.size * (softmax(heights) - softmax(-heights))
        variance += float(variance_of_mean(influence[..., None])[0])
        done += length
    return total, variance


def log_likelihood(problem: Problem, coef: Floats, work: Work) -> LogLikelihood:
    terms, design = problem.terms, independent_design(problem)
    dyads = round(sum(rows.dyads.sum() for rows in design))
    base, value = np.zeros(len(coef)), 0.0
    if not terms.ties_dyads:
        base = np.where(terms.independent, coef, 0)
        sums = observed_sums(design, base)
        if not terms.independent.all():
            varying = evaluate(design, np.where(np.isinf(base), base, 0)).covariance
            free = linearly_independent(varying, np.isfinite(base))
            start = np.where(free, 0, base)
            base = maximise(design, sums, start, free, np.inf, ridge=1e-6)[0]
        value = float(finite(base) @ sums - evaluate(design, base).log_normaliser)
        if terms.independent.all():
            return LogLikelihood(value, 0.0, dyads, False)

    # An infinity that the base lacks has to be reached by degrees.
    coef = np.where(np.isinf(coef) & np.isfinite(base), np.sign(coef) * _NEARLY_ENDLESS, coef)
    every, variance = _log_ratio(terms, problem.edges, coef, base, work)
    seen = float((finite(coef) - finite(base)) @ problem.target)
    if problem.imputing is not None:
        seen, more = _log_ratio(problem.imputing, problem.edges, coef, base, work)
        variance += more
    return LogLikelihood(value + seen - every, variance**0.5, dyads, terms.ties_dyads)
