"""From a problem to its fit: which columns get a coefficient, where to start, and which method."""

from __future__ import annotations

import warnings

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats, Ints
from ..._base.errors import SamplingWarning, UnrealisableError
from ..fit import EXACT, Fit
from ..means import MARGIN, Means
from .annealing import network_like
from .approach import approach
from .bounds import at_bounds, check_offsets, free_sums, on_the_way_down, sure_sums
from .design import Design, independent_design, pseudo_design
from .logistic import (
    evaluate,
    linearly_independent,
    maximise,
    nearly_dependent,
    observed_sums,
    typical_changes,
    uncertain_rows,
)
from .monte_carlo import Search
from .problem import Problem
from .simulator import Simulator, Work
from .tails import (
    changes_down_the_tails,
    changes_up_the_tails,
    has_degrees,
    highest_with_a_target,
    to_estimate,
    with_smooth_tails,
)

# It keeps a start finite where the pseudo-likelihood has no maximum, and hardly moves any other.
_RIDGE = 0.01
# Networks with this many times the edges expected, and this many more, have run away.
_CEILING_TIMES, _CEILING_MORE = 3, 100
# Terms on low degrees can agree on all networks whose degrees are under this, and on no others.
_LOW_DEGREE = 5
# What to do about a column that traps the chain, where its term cannot go without it.
_WAYS_ROUND = {
    "degree_mixing": "use degreedist in place of degmixing, or use a CCM",
    "degree_distribution": "use degree() for the degrees that occur, or gwdegree, or use a CCM",
}


def _cross_products(design: Design, coef: Floats) -> Floats:
    parts = (c.T @ (c * dyads[:, None]) for c, dyads, _ in uncertain_rows(design, coef))
    return sum(parts, np.zeros((len(coef), len(coef))))


def _ways_to_vary(problem: Problem, coef: Floats, network: Ints, work: Work) -> Floats:
    """Where edges or degrees are held, cross-products of the changes that a short chain makes."""
    terms, seed = problem.terms, int(work.rng.integers(2**62))
    chain = terms.chains(np.where(np.isinf(coef), coef, 0), [network], seed, work.run.quietly())
    counts = chain.draw(4000, 0, len(network) // 100 + 1, 4000, work.run).counts
    changes = np.diff(counts, axis=0) / terms.scale
    return changes.T @ changes


class _Estimation:
    def __init__(self, problem: Problem, work: Work) -> None:
        self.problem, self.terms, self.work = problem, problem.terms, work
        self.design = independent_design(problem)
        check_offsets(problem, self.design)
        self.notes: list[str] = []
        self.wanted = np.isnan(problem.offsets)
        offsets = np.where(self.wanted, 0, problem.offsets)
        self.coef = offsets
        self._settle(at_bounds(problem, self.design, offsets, self.wanted))

    def _settle(self, coef: Floats) -> None:
        """Takes on coefficients that have become infinite."""
        for k in np.flatnonzero(np.isinf(coef) & np.isfinite(self.coef)):
            extreme = "small" if coef[k] < 0 else "large"
            self.notes.append(
                f"{self.terms.names[k]} is as {extreme} as it can be, so its coefficient is "
                f"{coef[k]:g}"
            )
        self.coef, self.candidates = coef, self.wanted & np.isfinite(coef)

    def _independent_part(self) -> tuple[Floats, NDArray[np.bool_], NDArray[np.bool_]]:
        """The fit without the dependent terms: coefficients, those estimated, those drifting."""
        independent = self.terms.independent
        start = np.where(independent, self.coef, 0)
        products = _cross_products(self.design, start)
        free = linearly_independent(products, self.candidates & independent)
        dropped = self.candidates & independent & ~free
        if dropped.any() and free.any():
            near = dropped & nearly_dependent(self.design, start, products, free)
            if near.any():
                raise ValueError(
                    f"{self.terms.names[near.argmax()]} is so near to a sum of the other terms "
                    "that rounding would spoil the fit; if its values are large and alike, as "
                    "dates are, subtract their mean"
                )
        sums = free_sums(self.problem, self.design, start)
        coef, drifting = maximise(self.design, sums, start, free, self.work.deadline)
        return coef, free, drifting

    def _means(self, target: Floats, estimated: NDArray[np.bool_]) -> Means:
        dropped = self.candidates & ~estimated
        notes = [
            f"{self.terms.names[k]} follows from the other terms, and has no coefficient"
            for k in np.flatnonzero(dropped)
        ]
        return Means(target, ~dropped, np.empty(0), notes + self.notes)

    def _check_dropped(self, fit: Fit, estimated: NDArray[np.bool_]) -> None:
        """A column with no coefficient gets its mean from the others, which its target must fit."""
        if self.problem.means is None:
            return
        target, sd = self.problem.means, np.sqrt(np.diag(fit.covariance))
        slack = 0.01 + 1e-4 * abs(target) + (0 if fit.method == EXACT else sd)
        wrong = self.candidates & ~estimated & (abs(fit.mean - target) > slack)
        if wrong.any():
            k = wrong.argmax()
            raise UnrealisableError(
                f"the mean of {self.terms.names[k]} is {target[k]:.6g}, but the population and the "
                f"other means make it {fit.mean[k]:.6g}; mend one, or leave it out",
                proven=fit.method == EXACT,
            )

    def exactly(self) -> tuple[Fit, Means]:
        problem = self.problem
        coef, estimated, drifting = self._independent_part()
        model = evaluate(self.design, coef)
        information = model.covariance[np.ix_(estimated, estimated)]
        mean, target = model.mean + sure_sums(problem, self.design, coef), problem.target
        covariance = model.covariance
        if len(problem.missing):
            # The model's networks have those dyads too, and the target expects the same of them.
            complete = independent_design(Problem(self.terms, problem.edges, problem.offsets))
            whole = evaluate(complete, coef)
            unseen = whole.mean + sure_sums(problem, complete, coef) - mean
            mean, target, covariance = mean + unseen, target + unseen, whole.covariance
        fit = Fit(coef, mean, covariance, not drifting.any(), problem.edges, None, [], EXACT)
        fit.estimated, fit.information, fit.noise = estimated, information, 0 * coef[estimated]
        if drifting.any():
            names = ", ".join(np.array(self.terms.names)[drifting])
            if problem.means is not None and abs(mean - target)[estimated].max() > MARGIN:
                raise UnrealisableError(
                    f"no distribution of networks was found with these means of {names}",
                    proven=False,
                )
            fit.notes.append(
                f"the likelihood has no peak: it rises without end as the coefficients of {names} "
                "grow, since some kind of dyad has no edges, or has them all. Merge rare levels, "
                "or choose another baseline"
            )
        self._check_dropped(fit, estimated)
        return fit, self._means(target, estimated)

    def _raised_target(self) -> Floats:
        """A count of 0 is raised a little if chains must pass through it, as with degree(2)."""
        target = self.problem.target.copy()
        dependent = self.candidates & ~self.terms.independent
        if (target[dependent] < 0).any():
            k = (dependent & (target < 0)).argmax()
            raise UnrealisableError(f"{self.terms.names[k]} cannot have a negative mean")
        if not len(self.problem.missing):
            for k in np.flatnonzero(dependent & (target == 0)):
                target[k] = MARGIN
                self.notes.append(
                    f"{self.terms.names[k]} is 0, which no finite coefficient gives, so it was "
                    f"raised to {MARGIN}; its coefficient and standard error say nothing more"
                )
        return target

    def by_simulation(self) -> tuple[Fit, Means]:
        problem, terms, work = self.problem, self.terms, self.work
        simple, _, drifting = self._independent_part()
        # Held edges or degrees, or a drift, leave that fit no guide.
        guided = not (terms.holds_edges or drifting.any())
        safe = np.where(self.candidates, simple if guided else 0, self.coef)
        edges = evaluate(self.design, np.where(terms.independent, safe, 0)).edges if guided else 0
        edges, network = min(max(edges, len(problem.edges)), terms.most), problem.edges
        if problem.means is not None:
            rough = typical_changes(self.design, len(safe))
            network = network_like(
                problem, safe, np.where(self.candidates, rough, np.inf), edges, work
            )

        design = pseudo_design(problem, network, work.rng)
        if terms.holds_edges:
            products = _ways_to_vary(problem, self.coef, network, work)
        else:
            products = _cross_products(design, self.coef) + self._unseen_ways(network)
        # A count of 0 that no one change can raise lies beyond the networks like this one.
        unseen = (problem.target == 0) & (np.diag(products) == 0) & ~terms.independent
        self._warn_of_traps(self.candidates & unseen, network)
        self._settle(np.where(self.candidates & unseen, -np.inf, self.coef))
        target, safe = self._raised_target(), np.where(self.candidates, safe, self.coef)
        estimated = to_estimate(terms, target, products, self.candidates)
        start = self._pseudo_estimate(
            design, np.where(estimated | ~self.candidates, safe, 0), estimated
        )
        start = with_smooth_tails(terms, start, target, estimated)
        safe = np.where(estimated | ~self.candidates, safe, 0)

        ceiling = int(_CEILING_TIMES * max(edges, len(network)) + _CEILING_MORE)
        can_run = ceiling < terms.most and (guided or problem.means is None)
        simulator = Simulator.at(terms, work, network, ceiling if can_run else None)
        imputer = (
            None if problem.imputing is None else Simulator.at(problem.imputing, work, network)
        )
        if not estimated.any():
            raise ValueError(
                "no term is left to estimate: each is an offset, a bound or a constant"
            )
        if imputer is None and not can_run and has_degrees(terms) and 0 < terms.least < terms.most:
            unit = typical_changes(design, len(target))
            start = safe = approach(simulator, start, target, estimated, unit)
        search = Search(simulator, imputer, target, estimated, design)
        fit = search.run(start, safe)
        self._check_dropped(fit, estimated)
        return fit, self._means(search.target, estimated)

    def _warn_of_traps(self, ruled_out: NDArray[np.bool_], network: Ints) -> None:
        if ruled_out.any() and (traps := ruled_out & on_the_way_down(self.problem, network)).any():
            k = traps.argmax()
            kind = self.terms.each_column([term.spec.kind for term in self.terms.columns.terms])[k]
            message = (
                f"{self.terms.names[k]} is 0 and is ruled out, though the network has "
                "higher values. No chain can cross it, which biases the other estimates and the "
                f"likelihood; {_WAYS_ROUND.get(kind, 'leave it out of the formula')}"
            )
            self.notes.append(message)
            warnings.warn(message, SamplingWarning, stacklevel=6)

    def _unseen_ways(self, network: Ints) -> Floats:
        """Cross-products from other networks, in which terms that agree on this one may differ."""
        rng, products = self.work.rng, np.zeros((len(self.coef), len(self.coef)))
        is_held = ~self.terms.space.mask.allows(network)
        if self.terms.space.mask.least is None and not np.isposinf(self.coef).any():
            thinned = network[is_held | (rng.random(len(network)) < 0.5)]
            rows, _ = self.terms.changes(thinned, network[~is_held])
            if has_degrees(self.terms):
                rows = np.vstack([rows, changes_down_the_tails(self.terms, network)])
                if (means := self.problem.means) is not None:
                    highest = highest_with_a_target(self.terms, means)
                    higher = changes_up_the_tails(self.terms, network, highest, self.coef)
                    rows = np.vstack([rows, higher])
            elif np.bincount(network.ravel(), minlength=1).max() < _LOW_DEGREE:
                higher = changes_up_the_tails(self.terms, network, _LOW_DEGREE + 1, self.coef)
                rows = np.vstack([rows, higher])
            rows = rows[~rows[:, np.isinf(self.coef)].any(axis=1)]
            products += rows.T @ rows
        return products

    def _pseudo_estimate(
        self, design: Design, start: Floats, estimated: NDArray[np.bool_]
    ) -> Floats:
        if not self.terms.holds_edges:
            sums = observed_sums(design, start)
            return maximise(design, sums, start, estimated, self.work.deadline, _RIDGE)[0]
        # The regression needs an intercept, which the model itself has no use for.
        wider = design.with_intercept()
        start, free = np.append(start, 0), np.append(estimated, True)
        sums = observed_sums(wider, start)
        return maximise(wider, sums, start, free, self.work.deadline, _RIDGE)[0][:-1]


def estimate(problem: Problem, work: Work) -> tuple[Fit, Means]:
    estimation = _Estimation(problem, work)
    if problem.terms.independent.all() and not problem.terms.ties_dyads:
        return estimation.exactly()
    return estimation.by_simulation()
