"""Chooses how an ERGM is fitted, and judges the result."""

from __future__ import annotations

import copy
import time
import warnings
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._base import checks as check
from .._base.arrays import Floats
from .._base.errors import DegeneracyError, SamplingWarning
from .._base.run import Run, choose_seed
from .._graph.mask import Mask
from .backends import BACKENDS
from .closed_form import closed_form, exact_fit
from .fit import EXACT, spread
from .fitted import Fitted
from .likelihood.estimate import estimate
from .likelihood.problem import Problem
from .likelihood.simulator import Work
from .means import Means, check_means
from .phases.cliques import outweighed
from .phases.limits import in_one_phase, nodes_by_degree
from .phases.survey import Home, Survey
from .refine import refine
from .sums import SummedTerms, terms_of
from .terms import Terms

# Degree mixing with this many cells is first fitted by itself, for up to this share of the time.
_MANY_CELLS, _TRIAL_SHARE = 100, 0.2


@dataclass(frozen=True)
class Options:
    backend: str
    seed: int
    workers: int | None
    seconds: float

    @staticmethod
    def checked(
        backend: str, seed: Any = 0, workers: int | None = None, max_seconds: float = 300
    ) -> Options:
        check.choice("backend", backend, ["builtin", "r"])
        seconds = check.scalar("max_seconds", max_seconds, positive=True)
        Run(workers)
        return Options(backend, choose_seed(seed), workers, seconds)


def no_offsets(terms: Terms) -> Floats:
    if terms.is_offset.any():
        raise ValueError("an offset needs its coefficient; use ergm(g, formula, offset_coef=...)")
    return np.full(len(terms.names), np.nan)


def fit_means(terms: Terms, values: Floats, options: Options) -> tuple[Fitted, Any]:
    """The fit, and the backend that made it if that is not the built-in one."""
    if not isinstance(terms, SummedTerms):
        problem = Problem(terms, terms.any_network(), no_offsets(terms), values)
        return fit_problem(problem, options), None
    notes: list[str] = []
    if options.backend == "builtin":
        terms, notes = in_one_phase(terms, values)
    means, bridge = check_means(terms, values), None
    means.notes.extend(notes)
    start = closed_form(terms, means)
    if options.backend == "r":
        bridge = BACKENDS["r"](terms, means)
        fit = bridge.fit(start, options.seed, options.seconds)
    elif (fit := exact_fit(terms, means, start)) is None:
        run = Run(options.workers, inline=terms.inline)
        if terms.local:
            Survey(terms, start, run).refuse_if_outweighed(_edges_wanted(terms, means) or 0)
        fit = refine(terms, means, start, options.seed, run, options.seconds)
    return _judged(Fitted(terms, fit, means, values, None, options.seed, options.workers)), bridge


def _without_higher_degrees(terms: Terms, values: Floats) -> tuple[Terms, list[str]]:
    """If degree distributions count every node, the likelihood is highest with none beyond them."""
    sizes = {term.size for term in terms.columns.terms if term.spec.kind == "degree_distribution"}
    if len(sizes) != 1 or terms.space.fixed or nodes_by_degree(terms, values) is None:
        return terms, []
    largest = sizes.pop() - 1
    if terms.counter.limit.max() <= largest:
        return terms, []
    space = copy.copy(terms.space)
    space.mask = space.mask & Mask(most=np.full(space.population.n, largest))
    return terms.on(space), [f"no node has a degree above {largest}, so the ERGM allows none"]


def _try_degree_mixing_alone(problem: Problem, options: Options) -> None:
    """Raises if that freezes, which takes seconds to find by itself and minutes beside the rest."""
    terms = problem.terms
    for own, term, start in zip(
        terms.sized, terms.columns.terms, terms.columns.offsets, strict=False
    ):
        if term.spec.kind != "degree_mixing" or term.size < _MANY_CELLS or terms.limits_edges:
            continue
        alone, values = terms_of(terms.space, [own]), problem.target[start : start + term.size]
        if isinstance(alone, SummedTerms):
            means, seconds = check_means(alone, values), _TRIAL_SHARE * options.seconds
            with warnings.catch_warnings(), suppress(TimeoutError):
                warnings.simplefilter("ignore", SamplingWarning)
                coef, run = closed_form(alone, means), Run(options.workers)
                refine(alone, means, coef, options.seed, run, seconds)


def fit_problem(problem: Problem, options: Options) -> Fitted:
    if options.backend != "builtin":
        raise ValueError('with these terms, backend="r" is an option of ergm(network, formula)')
    terms = problem.terms
    notes: list[str] = []
    # With missing dyads, the degrees and the number of edges are not known.
    if not len(problem.missing):
        terms, notes = _without_higher_degrees(terms, problem.target)
        terms, more = in_one_phase(terms, problem.target)
        notes += more
        _try_degree_mixing_alone(problem, options)
    if notes:
        edges = problem.edges if problem.means is None else terms.any_network()
        problem = replace(problem, terms=terms, edges=edges)
    rng = np.random.default_rng(options.seed)
    with Run(options.workers, inline=terms.inline, progress=None, unit="steps") as run:
        fit, means = estimate(problem, Work(run, rng, time.monotonic() + options.seconds))
    means.notes.extend(notes)
    given = means.values if len(problem.missing) else problem.target
    observed = problem if problem.means is None else None
    return _judged(Fitted(terms, fit, means, given, observed, options.seed, options.workers))


def fit_network(observed: Problem, options: Options) -> tuple[Fitted, Any]:
    """As `fit_means`. Sums of degrees and mixing need only the values of a whole network."""
    if len(observed.missing) or not isinstance(observed.terms, SummedTerms):
        return fit_problem(observed, options), None
    fitted, bridge = fit_means(observed.terms, observed.target, options)
    fitted.observed = observed
    return fitted, bridge


def _judged(fitted: Fitted) -> Fitted:
    fit = fitted.fit
    if proof := outweighed(fitted.terms, fit.coef, fit.mean, len(fit.start)):
        raise DegeneracyError(
            f"the ERGM is degenerate: it has these means only until its chain runs away, for "
            f"{proof}. Set or lower max_degree or max_edges, or use a CCM"
        )
    if doubt := _other_phase(fitted):
        fit.converged = False
        fit.notes.append(doubt)
    if not fit.converged:
        warnings.warn(f"the ERGM did not converge: {_why(fitted)}", SamplingWarning, stacklevel=5)
    return fitted


def _edges_wanted(terms: Terms, means: Means) -> float | None:
    """What the means of sums imply."""
    if not isinstance(terms, SummedTerms) or not len(means.unknowns):
        return None
    return float(means.unknowns[terms.kinds == "edges"].sum())


def _other_phase(fitted: Fitted) -> str | None:
    """A fit that has failed already is spared the chains from afar."""
    fit, terms = fitted.fit, fitted.terms
    if fit.interval is None:
        return None
    survey = Survey(terms, fit.coef, Run(inline=terms.inline))
    if not fit.converged:
        return survey.split(_edges_wanted(terms, fitted.means) or len(fit.start))
    return survey.doubt(Home(fit.start, fit.interval, fit.mean, fitted.sd))


def _why(fitted: Fitted) -> str:
    if fitted.fit.notes or fitted.fit.method == EXACT:
        return "; ".join(fitted.fit.notes)
    fit, values = fitted.fit, fitted.means.values
    misses = fitted.estimated * abs(fit.mean - values) / spread(fit.covariance, fit.mean, values)
    worst = fitted.terms.names[misses.argmax()]
    return (
        f"the mean of {worst} is {misses.max():.2f} standard deviations from its target. "
        "If that is small, raise max_seconds; if not, the model may be degenerate, so limit "
        "max_degree or max_edges"
    )
