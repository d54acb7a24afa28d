"""The exponential random graph model."""

from __future__ import annotations

import textwrap
import warnings
from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from .._base import checks as check
from .._base.arrays import Floats
from .._base.checks import show
from .._base.errors import DegeneracyError, SamplingWarning
from .._base.run import Run, choose_seed
from .._graph.network import Network, as_network
from .._graph.population import Population
from .._graph.space import Space
from .._io.atomic import destination
from .._io.values import Call
from .._results.calls import register
from .._results.sample import Sample
from .._sampling.drive import draw
from .._statistics.base import Statistic, as_statistics
from .._targets.labels import aligned
from .._targets.listed import Fixed
from .backends import BACKENDS
from .closed_form import closed_form
from .degeneracy import outweighed
from .fitting import Fit, refine, spread
from .means import Means, check_means
from .sampler import ErgmSampler
from .terms import Terms


def _layout(
    population: Any,
    given: Mapping[Statistic, Any],
    name: str,
    limits: tuple[int | None, int | None],
) -> tuple[Terms, Floats]:
    """The terms, and a number for each of their entries."""
    if not isinstance(given, Mapping):
        raise TypeError(f"{name} must be a mapping, such as {{Edges(): 9}}, not {show(given)}")
    statistics = as_statistics(f"the keys of {name}", given)
    nodes = population if isinstance(population, Population) else Population(population)
    space = Space(nodes, any(statistic._by_group for statistic in statistics))
    lengths = [len(check.parameter(f"{name}[{s!r}]", value)) for s, value in given.items()]
    pairs = [(s, s._length(space) or length) for s, length in zip(statistics, lengths, strict=True)]
    terms, values = Terms(space, pairs, None, limits), []
    for statistic, term, length in zip(statistics, terms.columns.terms, lengths, strict=True):
        if length != term.size:
            raise ValueError(f"{statistic!r} has {term.size} entries, but {name} gives it {length}")
        own: Any = aligned(Fixed(given[statistic]), term.columns, space.two_mode)
        values.append(own.value.ravel())
    return terms, np.concatenate(values)


class ERGM:
    """An exponential random graph model: a network has weight exp(coef · statistics).

    Make one from coefficients, or fit one with `ERGM.fit`, `ERGM.from_network` or `CCM.fit_ergm`.
    A degree distribution here is truncated: degrees past its last entry are free, unless the
    population has a `max_degree`.

    Parameters
    ----------
    population : Population, int or (int, int)
    coef : mapping
        For each statistic, a coefficient for each of its entries.
    min_edges, max_edges : int, optional
        Limits on the number of edges.

    Attributes
    ----------
    coef : Series
    converged : bool or None
        For a fit: whether every mean is within 0.1 standard deviations of its target or, in very
        large networks, within the bound that a note gives.
    notes : list of str
        Terms that were dropped as redundant, and means that were moved off the boundary.
    r_code : str or None
        For a fit in R: a script that does the same.

    Examples
    --------
    >>> model = ERGM(30, {ccm.Edges(): -2, ccm.Isolates(): 1})
    >>> list(model.sample(10, seed=1).stats)
    ['edges', 'isolates']
    """

    def __init__(
        self,
        population: Population | int | tuple[int, int],
        coef: Mapping[Statistic, Any],
        *,
        min_edges: int | None = None,
        max_edges: int | None = None,
    ) -> None:
        self._set(*_layout(population, coef, "coef", (min_edges, max_edges)))

    def _set(
        self, terms: Terms, coef: Floats, means: Means | None = None, fit: Fit | None = None
    ) -> None:
        self._terms, self._coef, self._means, self._fit = terms, coef, means, fit
        self.population = terms.space.population
        self.converged = None if fit is None else fit.converged
        self.notes = [] if means is None or fit is None else means.notes + fit.notes
        self.r_code: str | None = None
        self._r: Any = None
        # The CCM whose space and columns it has, if it was fitted to one.
        self._ccm: Any = None

    @property
    def coef(self) -> pd.Series:
        kept = slice(None) if self._means is None else self._means.kept
        values = self._coef[kept].copy()
        values.flags.writeable = False
        return pd.Series(values, pd.Index(self._terms.names)[kept], copy=False)

    @classmethod
    def fit(
        cls,
        population: Population | int | tuple[int, int],
        means: Mapping[Statistic, Any],
        backend: str = "builtin",
        *,
        min_edges: int | None = None,
        max_edges: int | None = None,
        seed: int | None = 0,
        workers: int | None = None,
        max_seconds: float = 300,
    ) -> ERGM:
        """Fit the coefficients that give the statistics these means, which may be fractions.

        It starts from a closed form and refines that by simulation, here or in R's ergm.

        Parameters
        ----------
        means : mapping
            For each statistic, a mean for each of its entries.
        backend : {"builtin", "r"}
        max_seconds : float
            A built-in fit that has not converged by then stops, and warns. One in R is an error.

        Raises
        ------
        UnrealisableError
            If the means contradict one another, or no distribution of networks has them.
        DegeneracyError
            If the networks run away before the means are reached.

        Examples
        --------
        >>> ERGM.fit(100, {ccm.Edges(): 80, ccm.Isolates(): 30}).converged
        True
        """
        terms, values = _layout(population, means, "means", (min_edges, max_edges))
        return cls._fitted(terms, values, backend, seed, workers, max_seconds)

    @classmethod
    def from_network(
        cls,
        network: Any,
        statistics: Iterable[Statistic],
        backend: str = "builtin",
        *,
        groups: str | None = None,
        max_degree: int | None = None,
        **options: Any,
    ) -> ERGM:
        """The maximum likelihood fit to an observed network. Other options are those of `fit`.

        `groups` is the node attribute that holds the groups: by default `group`, if there is one.
        """
        network = as_network("network", network)
        if groups is not None:
            check.choice("node attribute", groups, map(str, network.nodes))
        labels, sizes = network.nodes.get(groups or "group"), network.sizes
        size: Any = sizes
        population = Population(
            size, groups=labels, max_degree=max_degree, names=network.nodes.index
        )
        if max_degree is not None and network.degrees.max() > max_degree:
            raise ValueError(f"max_degree is {max_degree}, but a node has {network.degrees.max()}")
        means = {s: s.of(network, labels) for s in as_statistics("statistics", statistics)}
        return cls.fit(population, means, backend, **options)

    @classmethod
    def _fitted(
        cls,
        terms: Terms,
        values: Floats,
        backend: str,
        seed: Any,
        workers: int | None,
        seconds: float,
    ) -> ERGM:
        check.choice("backend", backend, ["builtin", "r"])
        seconds, seed = check.scalar("max_seconds", seconds, positive=True), choose_seed(seed)
        means = check_means(terms, values)
        start, model, bridge = closed_form(terms, means), cls.__new__(cls), None
        if backend == "r":
            bridge = BACKENDS["r"](terms, means)
            fit = bridge.fit(start, seed, seconds)
        else:
            fit = refine(terms, means, start, seed, Run(workers, inline=terms.inline), seconds)
        if proof := outweighed(terms, fit.coef, fit.mean, len(fit.start)):
            raise DegeneracyError(
                f"the ERGM is degenerate: it has these means only until its chain runs away, for "
                f"{proof}. Set or lower max_degree or max_edges, or use a CCM"
            )
        model._set(terms, fit.coef, means, fit)
        model._given, model._r, model.r_code = values, bridge, bridge and bridge.code
        if not fit.converged:
            misses = model.summary()["miss_in_sd"].abs()
            message = (
                f"the ERGM did not converge: the mean of {misses.idxmax()} is {misses.max():.2f} "
                "standard deviations from its target. If that is small, raise max_seconds; if not, "
                "the model may be degenerate, so limit max_degree or max_edges"
            )
            warnings.warn(message, SamplingWarning, stacklevel=3)
        return model

    _given: Floats

    def summary(self) -> pd.DataFrame:
        """Each term's `coef` and, for a fit, its mean beside its target.

        `se` is the standard error that `coef` has if the means are those of one observed network.
        """
        table = pd.DataFrame({"coef": self.coef}).reindex(self._terms.names)
        if self._fit is None or self._means is None:
            return table
        fit, kept = self._fit, self._means.kept
        sd = spread(fit.covariance, fit.mean, self._means.values)
        information = (fit.covariance + np.diag(sd**2 - np.diag(fit.covariance)))[
            np.ix_(kept, kept)
        ]
        table["se"] = pd.Series(np.sqrt(np.diag(np.linalg.pinv(information))), self.coef.index)
        table["target"], table["achieved"], table["sd"] = self._given, fit.mean, sd
        return table.assign(miss_in_sd=(fit.mean - self._given) / sd)

    def sample(
        self,
        size: int,
        *,
        seed: int | np.random.Generator | None = None,
        workers: int | None = None,
        progress: bool | None = None,
        burnin: int | None = None,
        interval: int | None = None,
        chains: int | None = None,
        path: str | PathLike[str] | None = None,
        overwrite: bool = False,
        client: Any = None,
    ) -> Sample:
        """Draw networks by Metropolis-Hastings, with the backend that made the fit.

        The arguments are those of `CCM.sample`. The defaults of `burnin` and `interval` come from
        the fit, or from a pilot run. R runs one chain in memory, which it cannot resume.
        """
        sampler = ErgmSampler(self, size, seed, burnin, interval, chains)
        if not self._r:
            return draw(sampler, workers, progress, path, overwrite, client)
        if client is not None or chains not in (None, 1):
            raise ValueError('client and chains are for the fits of backend="builtin"')
        if path is not None:
            destination(path, overwrite)
        sampler.check_memory(sampler.size, sampler.size, 1)
        networks = self._r.simulate(sampler.size, sampler.seed, sampler.burnin, sampler.interval)
        sample = Sample(
            pd.DataFrame([self._measure(network) for network in networks]),
            networks,
            model=self,
            method="ergm (R)",
            seed=sampler.seed,
            settings={"burnin": sampler.burnin, "interval": sampler.interval},
            diagnostics={"exact": False, "independent": False},
            guarantee=sampler.guarantee(),
        )
        if path is not None:
            sample.save(path, overwrite=overwrite)
        return sample

    def _measure(self, network: Network) -> pd.Series:
        return self._terms.shown.measure(self._terms.space, network)

    def __repr__(self) -> str:
        heading = f"ERGM on {self.population!r}"
        if self._fit is not None:
            verdict = "converged" if self.converged else "NOT converged"
            heading += f", fitted {'in R' if self.r_code else 'by the built-in backend'}: {verdict}"
        notes = [textwrap.fill(f"Note: {note}.", 100) for note in self.notes]
        code = ["", "The same in R:", self.r_code] if self.r_code else []
        return "\n".join([heading, self.summary().round(4).to_string(), *notes, *code])


def _as_call(model: ERGM) -> Call:
    terms, fit, means = model._terms, model._fit, model._means
    coef = dict(
        zip(terms.statistics, np.split(model._coef, terms.columns.offsets[1:]), strict=True)
    )
    most = None if terms.most == terms.space.most_edges else terms.most
    plain = Call("ERGM", [model.population, coef], {"min_edges": terms.least, "max_edges": most})
    if fit is None or means is None:
        return plain
    options = {
        "coef": model._coef,
        "kept": means.kept,
        "target": model._given,
        "moved_target": means.values,
        "achieved": fit.mean,
        "covariance": fit.covariance,
        "converged": fit.converged,
        "start": fit.start,
        "interval": fit.interval,
        "notes": model.notes,
        "r_code": model.r_code,
    }
    return Call("fitted ERGM", [model._ccm or plain], options)


def _fitted_ergm(base: Any, **saved: Any) -> ERGM:
    model, from_ccm = ERGM.__new__(ERGM), not isinstance(base, ERGM)
    terms = base._ergm_terms() if from_ccm else base._terms
    means = Means(saved["moved_target"], saved["kept"], np.empty(0), saved["notes"])
    names = "coef", "achieved", "covariance", "converged", "start", "interval"
    model._set(terms, saved["coef"], means, Fit(*(saved[name] for name in names)))
    model._given, model.r_code = saved["target"], saved["r_code"]
    model._ccm = base if from_ccm else None
    return model


register(ERGM, _as_call, **{"fitted ERGM": _fitted_ergm})
