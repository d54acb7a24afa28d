"""The log-likelihood, by bridge sampling (Meng and Wong 1996; Hunter and Handcock 2006).

A model of dyad-independent terms alone has an exact log-likelihood. A path of coefficients leads
from the fit to such a model, in bridges. Each bridge's ratio of normalising constants comes from
draws at its middle, reweighted to its two ends. As the dependent terms fade, the others are steered
so as to keep their means, which is the direction in which the weights vary least.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats, Ints
from ..._sampling.autocorrelation import variance_of_mean
from ..terms import Terms
from .design import independent_design
from .logistic import (
    evaluate,
    finite,
    linearly_independent,
    maximise,
    observed_sums,
    solve,
    uncertain_rows,
)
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
# It keeps the fit of the dyad-independent terms finite.
_RIDGE = 1e-6


class LogLikelihood(NamedTuple):
    value: float
    # Its Monte Carlo standard error.
    error: float
    # The dyads that were observed and could have been otherwise.
    dyads: int
    # Whether it is measured from the model with no terms, whose own is unknown under the limits.
    relative: bool


class _Path:
    """From the coefficients `first` to `last`, which the `steered` columns need not reach.

    `usual` is a covariance of the steered columns, which steadies the one that the draws show.
    """

    def __init__(
        self, first: Floats, last: Floats, steered: NDArray[np.bool_], usual: Floats
    ) -> None:
        self.here, self._steered, self._usual = first, steered, usual
        self._fading = np.where(steered, 0, finite(first) - finite(last))

    def direction(self, trace: Floats) -> Floats:
        """What the coefficients would lose over the whole path, at the present rate."""
        direction = self._fading.copy()
        if self._steered.any():
            points = (trace - trace.mean(axis=(0, 1))).reshape(-1, trace.shape[2])
            own = points[:, self._steered]
            products = own.T @ own + 2 * len(self._usual) * self._usual
            direction[self._steered] = -solve(products, own.T @ (points @ self._fading))
        return direction

    def log_ratio(self, terms: Terms, network: Ints, work: Work) -> tuple[float, float]:
        """The log of the normalising constant at the start over that at the end; its variance."""
        from scipy.special import logsumexp, softmax

        simulator = Simulator.at(terms, work, network)
        simulator.move_to(self.here)
        simulator.extend(2 * _FEWEST_DRAWS)
        total, variance, done, at_fit = 0.0, 0.0, 0.0, 0.0
        while done < 1:
            # The last bridge's draws choose this one, so that its own stay unbiased.
            direction = self.direction(simulator.trace)
            heights = simulator.trace @ direction
            simulator.effective_size(heights[..., None])
            sd = max(float(heights.std()), 1e-9)
            at_fit = at_fit or sd
            length = min(_LONGEST_BRIDGE / sd, 1 / _FEWEST_BRIDGES, 1 - done)
            simulator.move_to(self.here - length / 2 * direction)
            # The error is least if draws go where the spread is. What is left of the path is taken
            # to have half the present spread, since dependence fades towards its end.
            left = sd * (1 - done) / 2 + sd * length
            allowed = max(_PRECISION**2 - variance, _PRECISION**2 * (1 - done) / 2)
            draws = length * sd * min(left / allowed, 3 * _MOST_DRAWS / at_fit)
            simulator.extend(max(draws, _FEWEST_DRAWS, simulator.draws_in(_FEWEST_STEPS)))
            heights = length / 2 * (simulator.trace @ direction)
            total += logsumexp(heights) - logsumexp(-heights)
            influence = heights.size * (softmax(heights) - softmax(-heights))
            variance += float(variance_of_mean(influence[..., None])[0])
            self.here, done = self.here - length * direction, done + length
        return float(total), variance


def log_likelihood(problem: Problem, coef: Floats, work: Work) -> LogLikelihood:
    terms, design = problem.terms, independent_design(problem)
    simple = np.where(terms.independent, coef, 0)
    dyads = round(sum(dyads.sum() for _, dyads, _ in uncertain_rows(design, simple)))

    def exact(at: Floats) -> float:
        return float(finite(at) @ observed_sums(design, at) - evaluate(design, at).log_normaliser)

    if terms.independent.all() and not terms.ties_dyads:
        return LogLikelihood(exact(coef), 0.0, dyads, False)

    # Where limits tie the dyads, only the model with no terms serves for the path's end.
    none = np.zeros(len(coef), dtype=bool)
    end, steered, usual = np.zeros(len(coef)), none, np.empty((0, 0))
    if not terms.ties_dyads:
        end = np.where(np.isinf(simple), simple, 0)
        steered = linearly_independent(evaluate(design, end).covariance, np.isfinite(end))
        best = maximise(design, observed_sums(design, end), end, steered, np.inf, _RIDGE)[0]
        usual = evaluate(design, best).covariance[np.ix_(steered, steered)]

    # An infinity that the end lacks has to be reached by degrees.
    coef = np.where(np.isinf(coef) & np.isfinite(end), np.sign(coef) * _NEARLY_ENDLESS, coef)
    path = _Path(coef, end, steered, usual)
    every, variance = path.log_ratio(terms, problem.edges, work)
    end = np.where(steered, path.here, end)
    seen = float((finite(coef) - finite(end)) @ problem.target)
    if problem.imputing is not None:
        seen, more = _Path(coef, end, none, usual).log_ratio(problem.imputing, problem.edges, work)
        variance += more
    value = seen - every + (0 if terms.ties_dyads else exact(end))
    return LogLikelihood(value, variance**0.5, dyads, terms.ties_dyads)
