"""Several samples side by side."""

from __future__ import annotations

import itertools
import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from . import _checks as check
from ._checks import Floats, show
from ._conversions import as_network
from ._network import Network
from ._population import Population
from ._sample import Sample
from ._summary import mixing_diagnostics


def _centrality(name: str, values: Callable[[Any], Any]) -> Callable[[Any], dict[str, float]]:
    def measure(graph: Any) -> dict[str, float]:
        found = pd.Series(values(graph), dtype=float)
        return {f"mean_{name}": found.mean(), f"max_{name}": found.max()}

    return measure


def _components(graph: Any) -> dict[str, float]:
    sizes = graph.components().sizes()
    return {"components": len(sizes), "largest_component": max(sizes, default=0)}


def _stars(graph: Any) -> dict[str, float]:
    return {f"{k}_stars": sum(math.comb(degree, k) for degree in graph.degree()) for k in (2, 3)}


MEASURES: dict[str, Callable[[Any], dict[str, float]]] = {
    "assortativity": lambda graph: {"assortativity": graph.assortativity_degree()},
    "betweenness": _centrality("betweenness", lambda graph: graph.betweenness()),
    "closeness": _centrality("closeness", lambda graph: graph.closeness()),
    "components": _components,
    "diameter": lambda graph: {"diameter": graph.diameter()},
    "eigenvector": lambda graph: {"mean_eigenvector": np.mean(graph.eigenvector_centrality())},
    "stars": _stars,
}


def _measure(network: Network, measures: Sequence[str]) -> dict[str, float]:
    import igraph

    graph = igraph.Graph(network.n, network.edges.tolist())
    with warnings.catch_warnings():
        # igraph notes that eigenvector centrality is zero outside one component.
        warnings.simplefilter("ignore", RuntimeWarning)
        return {name: value for key in measures for name, value in MEASURES[key](graph).items()}


def _independent(values: pd.Series, sample: Sample) -> Floats:
    """Thins correlated draws to well below their effective size."""
    found = values.dropna().to_numpy(dtype=float).round(10)
    if sample.diagnostics.get("independent"):
        return found
    chains = sample.chains if len(found) == len(sample) else 1
    effective, _ = mixing_diagnostics(found, chains)
    stride = 1 if not effective < 0.8 * len(found) else math.ceil(2 * len(found) / effective)
    return found[np.arange(len(found)) // chains % stride == 0]


def same_law(first: Floats, second: Floats) -> tuple[float, float]:
    """The Kolmogorov-Smirnov distance, and its p-value by permutation, which allows for ties."""
    from scipy.stats import ks_2samp

    if min(len(first), len(second)) < 2:
        return np.nan, np.nan
    values, tally = np.unique(np.append(first, second), return_counts=True)

    def distance(own: Any) -> Any:
        return abs(np.cumsum(own / len(first) - (tally - own) / len(second), axis=-1)).max(axis=-1)

    seen = distance(np.bincount(np.searchsorted(values, first), minlength=len(values)))
    # That of continuous data is too large where there are ties, but it reaches the smallest values.
    method = "exact" if min(len(first), len(second)) <= 100 else "asymp"
    bound = ks_2samp(first, second, method=method).pvalue
    if len(values) > 1000 or bound < 1e-4:
        return seen, bound
    dealt = np.random.default_rng(0).multivariate_hypergeometric(tally, len(first), 4999)
    return seen, min((1 + (distance(dealt) >= seen - 1e-12).sum()) / 5000, bound)


class Comparison:
    """The result of `compare`.

    Attributes
    ----------
    table : DataFrame
        For each statistic and sample: the `mean`, the `sd`, and the central 95% interval.
    tests : DataFrame
        For each statistic and pair of samples: the Kolmogorov-Smirnov `distance`, its `p_value`,
        and `p_adjusted` for the number of tests by Holm's method.
    values : dict of DataFrame
        Each sample's values.
    observed : Series or None
    """

    def __init__(
        self,
        samples: Mapping[str, Sample],
        values: dict[str, pd.DataFrame],
        observed: pd.Series | None,
    ) -> None:
        from statsmodels.stats.multitest import multipletests

        self._samples, self.values, self.observed = samples, values, observed
        self._names = list(dict.fromkeys(name for table in values.values() for name in table))
        rows, tests = {}, {}
        for name in self._names:
            having = {label: table[name] for label, table in values.items() if name in table}
            for label, own in having.items():
                rows[name, label] = [own.mean(), own.std(), *own.quantile([0.025, 0.975])]
            if observed is not None and name in observed:
                rows[name, "Observed"] = [observed[name], np.nan, np.nan, np.nan]
            thinned = {label: _independent(own, samples[label]) for label, own in having.items()}
            for first, second in itertools.combinations(thinned, 2):
                tests[name, first, second] = same_law(thinned[first], thinned[second])
        self.table = _frame(rows, ["statistic", "sample"], ["mean", "sd", "2.5%", "97.5%"])
        self.tests = _frame(tests, ["statistic", "first", "second"], ["distance", "p_value"])
        made = self.tests.p_value.dropna()
        adjusted = multipletests(made, method="holm")[1] if len(made) else []
        self.tests["p_adjusted"] = pd.Series(adjusted, made.index, dtype=float)

    def plot(
        self, stats: str | Sequence[str] | None = None, type: str = "hist", *, ax: Any = None
    ) -> Any:
        """Draw the samples together, with any target and observed value, and return the figure.

        `type` is "hist", "density", "cdf", "box" or "interval". By default `stats` is the first
        sample's own, up to twelve.
        """
        from ._comparison_plots import draw_comparison

        kind = check.choice("type", type, ["hist", "density", "cdf", "box", "interval"])
        chosen = [stats] if isinstance(stats, str) else stats
        if chosen is None:
            chosen = next(iter(self._samples.values()))._select(None)
        references = (sample._reference() for sample in self._samples.values())
        target = next(
            (found for found in references if found[0].size), (pd.DataFrame(), np.empty(0))
        )
        names = [check.choice("statistic", name, self._names) for name in chosen]
        return draw_comparison(self.values, target, self.observed, names, kind, ax)

    def __repr__(self) -> str:
        table = self.table[["mean", "sd"]].unstack(sort=False).swaplevel(axis=1)
        table = table[list(dict.fromkeys(table.columns.get_level_values(0)))].dropna(
            axis=1, how="all"
        )
        if len(self.tests):
            table["", "p adjusted"] = self.tests.p_adjusted.groupby("statistic").min()
        return table.to_string(float_format="{:.4g}".format, na_rep="-")


def _frame(rows: dict[Any, Any], levels: list[str], columns: list[str]) -> pd.DataFrame:
    return pd.DataFrame(
        list(rows.values()), pd.MultiIndex.from_tuples(rows, names=levels), columns, dtype=float
    )


def compare(
    samples: Mapping[str, Sample] | Sequence[Sample],
    observed: Any = None,
    *,
    measures: Sequence[str] | None = None,
    max_networks: int = 100,
) -> Comparison:
    """Compare samples on their own statistics and on global ones.

    Parameters
    ----------
    samples : mapping or sequence of Sample
    observed : Network, optional
    measures : sequence of str, optional
        From "assortativity", "betweenness", "closeness", "components", "diameter", "eigenvector"
        and "stars": by default all. They are igraph's, so closeness and diameter are those within
        components.
    max_networks : int
        The measures are slow, so they are taken on this many evenly spaced networks a sample.

    Examples
    --------
    >>> model = ccm.CCM(40, {ccm.Edges(): ccm.Normal(60, sd=2)})
    >>> samples = {"CCM": model.sample(200, seed=1), "ERGM": model.fit_ergm().sample(200, seed=1)}
    >>> bool(compare(samples).tests.p_adjusted["edges"].item() < 0.01)
    True
    """
    if not isinstance(samples, Mapping):
        listed = [samples] if isinstance(samples, Sample) else samples
        samples = {f"Sample {i}": sample for i, sample in enumerate(listed, 1)}
    if not samples or not all(isinstance(sample, Sample) for sample in samples.values()):
        raise TypeError(f"samples must be what models' sample() returns, not {show(samples)}")
    wanted = [
        check.choice("measure", key, MEASURES)
        for key in (MEASURES if measures is None else measures)
    ]
    most, values = check.whole("max_networks", max_networks, 1), {}
    for label, sample in samples.items():
        if wanted and len(sample.networks) < len(sample):
            raise ValueError(f"{label} kept one network only; use stats_only=False, or measures=[]")
        picked = np.unique(np.linspace(0, len(sample) - 1, most).astype(int)).tolist() * bool(
            wanted
        )
        found = pd.DataFrame([_measure(sample.networks[i], wanted) for i in picked], picked)
        values[label] = sample.stats.join(found.drop(columns=sample.stats, errors="ignore"))
    return Comparison(
        samples, values, None if observed is None else _observe(observed, samples, wanted)
    )


def _with_groups_of(network: Network, population: Population) -> Network:
    """Renumbers the nodes, if they have groups, so that each stands where its group does."""
    if population.groups is None or "group" not in network.nodes:
        return network
    modes = np.repeat(["1", "2"][: len(network.sizes)], network.sizes)
    own, wanted = (
        np.char.add(modes, [str(label) for label in labels])
        for labels in (network.nodes["group"], population.groups)
    )
    if not np.array_equal(np.sort(own), np.sort(wanted)):
        raise ValueError(f"the groups of observed differ in name or size from {population!r}")
    place = np.argsort(wanted, kind="stable")[np.argsort(np.argsort(own, kind="stable"))]
    return Network._of(place[network.edges], network.sizes, population._node_table)


def _observe(observed: Any, samples: Mapping[str, Sample], measures: Sequence[str]) -> pd.Series:
    network = as_network("observed", observed)
    found = _measure(network, measures)
    for label, sample in samples.items():
        if sample.networks[0].sizes != network.sizes:
            raise ValueError(f"observed is {network!r}, and {label} has {sample.networks[0]!r}")
        if hasattr(sample.model, "_measure"):
            arranged = _with_groups_of(network, sample.model.population)
            found |= sample.model._measure(arranged).rename(sample._renamed).to_dict()
    return pd.Series(found, dtype=float)
