"""Tests of whether two samples come from one distribution.

The tests assume independent draws, so the draws of a chain are thinned first, and the p-value is
then raised for the correlation that may be left.
"""

from __future__ import annotations

import math
import warnings
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._base.arrays import Floats
from .sample import Sample
from .summary import mixing_diagnostics

# All of these are judgements.
# Draws count as nearly independent if it takes at most this many to make one effective draw.
NEARLY_INDEPENDENT = 2
# A correlated sample that is worth fewer independent draws than this is not tested.
_LEAST_EFFECTIVE = 10
# A column needs no thinning of its own if its effective size is this share of its length.
# Otherwise it is thinned to its effective size.
_EFFECTIVE_SHARE = 0.8
# A correlation from n pairs is raised by this over n. That allows for its bias, and for what its
# error adds to the chance of a far result. benchmarks/levels.py measures the level that it gives.
_CORRELATION_MARGIN, _MOST_CORRELATION = 4, 0.9
# Values that agree to this many decimals are ties, and so are distances this close.
_DECIMALS, _SAME_DISTANCE = 10, 1e-12
# SciPy's exact p-value is used where the smaller sample has at most this many draws.
_MOST_FOR_EXACT = 100
# With the observed split they make 5,000, so the least p-value by permutation is 0.0002.
_PERMUTATIONS = 4999
# Permutation is skipped where distinct values are so many that ties hardly matter, or where
# SciPy's p-value is already below any that permutation could give.
_MANY_VALUES, _TINY_P = 1000, 1e-4
# A test of means permutes in batches, until enough are as far out as the data to give its p-value
# to about 15%, or until the least p-value is _TINY_P.
_BATCH, _ENOUGH_AS_FAR, _MOST_PERMUTATIONS = 500, 50, 20_000
# NumPy deals value by value faster than draw by draw if a value has this many draws.
_DRAWS_PER_VALUE = 10
# Statistics this close are ties. The least variance keeps one finite where neither sample varies.
_SAME_STATISTIC, _LEAST_VARIANCE = 1e-9, 1e-12
# Any tilt gives a true bound, and the best of these is taken.
_TILTS = np.geomspace(1e-3, 30, 60)


class Thinned(NamedTuple):
    """Nearly independent draws, and how many times their correlation widens a mean's variance."""

    values: Floats
    inflation: float = 1.0


def least_stride(table: pd.DataFrame, sample: Sample) -> int:
    """How many draws make one effective draw, in the column that mixes most slowly.

    Every column is thinned by at least this, since one that seldom moves may hide its correlation.
    """
    if sample.diagnostics.get("independent"):
        return 1
    sizes = [mixing_diagnostics(own, sample.chains)[0] for _, own in table.dropna(axis=1).items()]
    return max([int(len(sample) / size) for size in sizes if size < len(sample)], default=1)


def too_short(sample: Sample, stride: int) -> bool:
    """Whether the sample is worth too few independent draws to be tested."""
    return stride > NEARLY_INDEPENDENT and len(sample) < _LEAST_EFFECTIVE * stride


def thin(values: pd.Series, sample: Sample, least: int) -> Thinned:
    """Nearly independent draws of one column, or none if the sample is too short.

    `least` is the sample's `least_stride`.
    """
    found = values.dropna().to_numpy(dtype=float).round(_DECIMALS)
    if sample.diagnostics.get("independent"):
        return Thinned(found)
    if too_short(sample, least):
        return Thinned(np.empty(0))
    chains = sample.chains if len(found) == len(sample) else 1
    effective, _ = mixing_diagnostics(found, chains)
    stride = 1
    if effective < _EFFECTIVE_SHARE * len(found):
        stride = math.ceil(len(found) / effective)
    # A column that was measured on only some of the networks is partly thinned already.
    stride = max(stride, math.ceil(least * len(found) / len(sample)))
    place_in_chain = np.arange(len(found)) // chains
    kept = found[place_in_chain % stride == 0]
    return Thinned(kept, _inflation(kept, chains))


def _inflation(values: Floats, chains: int) -> float:
    """That of a first-order autoregression. A chain is worth at least one draw."""
    pairs = len(values) - chains
    if pairs < 1:
        return 1.0
    centred = values - values.mean()
    seen = centred[chains:] @ centred[:-chains] / pairs / centred.var() if np.ptp(values) else 0
    correlation = np.clip(seen + _CORRELATION_MARGIN / pairs, 0, _MOST_CORRELATION)
    return float(min((1 + correlation) / (1 - correlation), len(values) / chains))


def allowing_for_correlation(p: float, first: Thinned, second: Thinned) -> float:
    """The p-value whose normal score is smaller by as much as the standard error is wider."""
    from scipy.special import ndtr, ndtri

    if np.isnan(p) or first.inflation == second.inflation == 1:
        return p
    # Each sample's part in the variance of a difference is in proportion to the other's size.
    sizes = [len(second.values), len(first.values)]
    inflation = np.average([first.inflation, second.inflation], weights=sizes)
    return float(2 * ndtr(ndtri(p / 2) / np.sqrt(inflation)))


def same_law(first: Floats, second: Floats) -> tuple[float, float]:
    """The Kolmogorov-Smirnov distance, and its p-value by permutation, which allows for ties."""
    from scipy.stats import ks_2samp

    smaller = min(len(first), len(second))
    if smaller < 2:
        return np.nan, np.nan
    values, tally = np.unique(np.append(first, second), return_counts=True)

    def distance(own: Any) -> Any:
        """The distance if the first sample has `own` of each value, and the second the rest."""
        return abs(np.cumsum(own / len(first) - (tally - own) / len(second), axis=-1)).max(axis=-1)

    seen = distance(np.bincount(np.searchsorted(values, first), minlength=len(values)))
    # SciPy's p-value assumes continuous data, so with ties it is an upper bound. It is still
    # needed, because it can be far smaller than any that permutation gives.
    method = "exact" if smaller <= _MOST_FOR_EXACT else "asymp"
    with warnings.catch_warnings():
        # Where the exact value is out of reach, SciPy says so and gives the asymptotic one.
        warnings.simplefilter("ignore", RuntimeWarning)
        bound = ks_2samp(first, second, method=method).pvalue
    if len(values) > _MANY_VALUES or bound < _TINY_P:
        return seen, bound
    # The distance depends only on how many of each value a permutation gives the first sample.
    # Drawing those tallies costs the same however large the samples are.
    dealt = np.random.default_rng(0).multivariate_hypergeometric(tally, len(first), _PERMUTATIONS)
    as_far = (distance(dealt) >= seen - _SAME_DISTANCE).sum()
    return seen, min((1 + as_far) / (1 + _PERMUTATIONS), bound)


def same_mean(first: Floats, second: Floats) -> float:
    """The larger of two p-values for Welch's statistic: by permutation, and by the t distribution.

    The first, twice that of the nearer tail, is exact if the samples have one law, however rare its
    counts. If they share only a mean, it is right in large samples (Janssen 1997, Statistics &
    Probability Letters 36, 9), but too small where a short sample is the wider. The second holds
    there, unless that sample is skewed too.
    """
    small, large = sorted([first, second], key=len)
    if len(small) < 2:
        return np.nan
    pooled = np.append(small, large)
    distinct, tally = np.unique(pooled, return_counts=True)
    if len(distinct) < 2:
        return 1.0
    values = (distinct - pooled.mean()) / pooled.std()
    sizes = np.array([[len(small)], [len(large)]])

    def welch(own: Any) -> Floats:
        """The statistic for each row, which says how many of each value the small sample has."""
        sums, squares = own @ values, own @ values**2
        means = np.array([sums, -sums]) / sizes
        variances = np.array([squares, len(pooled) - squares]) / sizes - means**2
        error = np.sqrt(np.maximum((variances / (sizes - 1)).sum(axis=0), _LEAST_VARIANCE))
        return (means[0] - means[1]) / error

    own = np.bincount(np.searchsorted(distinct, small), minlength=len(distinct))
    seen = welch(own[None])[0]
    # Permutation cannot give a very small p-value. This one is at least as large as a proven bound.
    by_t = _welch_p(small, large)
    bound = max(_tail_bound(values, tally, own), by_t)
    if bound < _TINY_P:
        return bound
    rng, tried = np.random.default_rng(0), 0
    method: Any = "count" if len(distinct) > len(small) / _DRAWS_PER_VALUE else "marginals"
    tails = np.zeros(2)
    while tried < _MOST_PERMUTATIONS and tails.min() < _ENOUGH_AS_FAR:
        dealt = welch(rng.multivariate_hypergeometric(tally, len(small), _BATCH, method=method))
        tie = _SAME_STATISTIC * max(abs(seen), 1)
        tails += (dealt >= seen - tie).sum(), (dealt <= seen + tie).sum()
        tried += _BATCH
    permuted = min(2 * (1 + tails.min()) / (1 + tried), 1.0)
    # With only two values, one mean implies one law, so permutation alone is exact.
    return permuted if len(distinct) == 2 else max(permuted, by_t)


def _welch_p(first: Floats, second: Floats) -> float:
    from scipy.stats import ttest_ind

    with warnings.catch_warnings():
        # A count that never varies in one sample is no fault here.
        warnings.simplefilter("ignore", RuntimeWarning)
        return float(ttest_ind(first, second, equal_var=False).pvalue)


def _tail_bound(values: Floats, tally: Any, own: Any) -> float:
    """Twice Chernoff's bound on the chance that a random part of the pool has a mean as far out.

    It holds without replacement too (Hoeffding 1963, theorem 4). The values are standardised.
    """
    from scipy.special import logsumexp

    mean = own @ values / own.sum()
    tilts = np.sign(mean) * _TILTS
    logs = logsumexp(tilts[:, None] * values, b=tally / tally.sum(), axis=1) - tilts * mean
    return float(2 * np.exp(own.sum() * logs.min()))


def with_holm(tests: pd.DataFrame) -> pd.DataFrame:
    """Adds `p_adjusted`, by Holm's method. A row with no `p_value` does not count as a test."""
    from statsmodels.stats.multitest import multipletests

    made = tests.p_value.notna().to_numpy()
    adjusted = np.full(len(tests), np.nan)
    if made.any():
        adjusted[made] = multipletests(tests.p_value.to_numpy()[made], method="holm")[1]
    return tests.assign(p_adjusted=adjusted)
