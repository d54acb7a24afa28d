"""Tests of whether two samples come from one distribution.

The tests assume independent draws, so the draws of a chain are thinned first.
"""

from __future__ import annotations

import math
import warnings
from typing import Any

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
# Otherwise it is thinned to its effective size over _THINNING_MARGIN.
_EFFECTIVE_SHARE, _THINNING_MARGIN = 0.8, 2
# Values that agree to this many decimals are ties, and so are distances this close.
_DECIMALS, _SAME_DISTANCE = 10, 1e-12
# SciPy's exact p-value is used where the smaller sample has at most this many draws.
_MOST_FOR_EXACT = 100
# With the observed split they make 5,000, so the least p-value by permutation is 0.0002.
_PERMUTATIONS = 4999
# Permutation is skipped where distinct values are so many that ties hardly matter, or where
# SciPy's p-value is already below any that permutation could give.
_MANY_VALUES, _TINY_P = 1000, 1e-4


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


def thin(values: pd.Series, sample: Sample, least: int) -> Floats:
    """Nearly independent draws of one column, or none if the sample is too short.

    `least` is the sample's `least_stride`.
    """
    found = values.dropna().to_numpy(dtype=float).round(_DECIMALS)
    if sample.diagnostics.get("independent"):
        return found
    if too_short(sample, least):
        return np.empty(0)
    chains = sample.chains if len(found) == len(sample) else 1
    effective, _ = mixing_diagnostics(found, chains)
    stride = 1
    if effective < _EFFECTIVE_SHARE * len(found):
        stride = math.ceil(_THINNING_MARGIN * len(found) / effective)
    # A column that was measured on only some of the networks is partly thinned already.
    stride = max(stride, math.ceil(least * len(found) / len(sample)))
    place_in_chain = np.arange(len(found)) // chains
    return found[place_in_chain % stride == 0]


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


def with_holm(tests: pd.DataFrame) -> pd.DataFrame:
    """Adds `p_adjusted`, by Holm's method. A row with no `p_value` does not count as a test."""
    from statsmodels.stats.multitest import multipletests

    made = tests.p_value.notna().to_numpy()
    adjusted = np.full(len(tests), np.nan)
    if made.any():
        adjusted[made] = multipletests(tests.p_value.to_numpy()[made], method="holm")[1]
    return tests.assign(p_adjusted=adjusted)
