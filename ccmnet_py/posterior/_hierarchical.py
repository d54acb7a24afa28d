"""Fits the hierarchical predictive: a random-effects model, by the method of moments.

Each network gives a row: the square roots of its degree proportions and of its mean degrees, and
the log-odds of its share of edges between groups. A row is its community's own value plus the noise
of a finite population.

As in a meta-analysis (DerSimonian and Laird 1986), that noise sets each row's weight, and is taken
out of the variance between communities.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from .._base.arrays import Floats
from ._community import NewCommunity, chance_log_odds
from ._normal import Design, regress
from ._observed import Observed, Owner

# The variance of the square root of a Poisson count is tabulated up to this mean, and is then 1/4.
_LARGE_MEAN = 30
# Rows with no noise at all get this much, so that they have equal weights. It is about a rounding.
_LEAST_VARIANCE = 1e-12
# The edges that stand for an unknown number, when a share of 0 or 1 is moved inside.
_MANY_EDGES = 10_000


def _variance_of_root(means: Floats) -> Floats:
    from scipy.stats import poisson

    knots, counts = np.linspace(0, np.sqrt(_LARGE_MEAN), 200) ** 2, np.arange(4 * _LARGE_MEAN)
    variances = knots - (poisson.pmf(counts, knots[:, None]) @ np.sqrt(counts)) ** 2
    return np.interp(means, knots, variances, right=0.25)


def _degree_rows(observed: Observed) -> list[tuple[Floats, Floats]]:
    """For each kind of node: the rows' values, and the variances of their noise."""
    parts = []
    for owner, counts in observed.degrees.items():
        proportions = observed.proportions(owner, slice(None))
        nodes = counts.sum(axis=1, keepdims=True)
        noise = _variance_of_root(nodes * proportions.mean(axis=0)) / nodes
        parts.append(
            (np.sqrt(proportions), 0 * noise if observed.are_proportions(owner) else noise)
        )
    return parts


def _mean_row(observed: Observed, owner: Owner) -> tuple[Floats, Floats]:
    """Squared proportions alone cannot shift far, so the mean degree has an entry of its own."""
    proportions, nodes = (
        observed.proportions(owner, slice(None)),
        observed.degrees[owner].sum(axis=1),
    )
    degrees = np.arange(proportions.shape[1])
    means = proportions @ degrees
    variances = (proportions @ degrees**2 - means**2) / nodes
    noise = variances / (4 * np.maximum(means, _LEAST_VARIANCE))
    if observed.are_proportions(owner):
        noise = np.zeros(len(means))
    return np.sqrt(means)[:, None], noise[:, None]


def _share_row(
    observed: Observed, share: Floats, labels: list[int] | None, modes: list[int]
) -> tuple[Floats, Floats]:
    stubs = np.column_stack([own @ np.arange(own.shape[1]) for own in observed.degrees.values()])
    is_counted = not any(map(observed.are_proportions, observed.degrees))
    edges = stubs.sum(axis=1) / 2 if is_counted else _MANY_EDGES
    # Half an edge of each kind keeps the log-odds finite (Haldane 1956).
    across, within = edges * share + 0.5, edges * (1 - share) + 0.5
    log_odds = np.log(across / within)
    if labels is not None:
        log_odds -= chance_log_odds(stubs, labels, modes)
    return log_odds[:, None], (1 / across + 1 / within)[:, None] * is_counted


def _weights(values: Floats, noise: Floats, terms: Design) -> Floats:
    """One for each network, in inverse proportion to its row's total variance. They average 1."""
    _, residuals, _, rank = regress(values, terms)
    own = noise.sum(axis=1)
    between = max((residuals**2).sum() / (len(values) - rank) - own.mean(), _LEAST_VARIANCE)
    weights = 1 / (between + own)
    return weights / weights.mean()


def _square_root(matrix: Floats) -> Floats:
    """Of the nearest matrix with no negative eigenvalue."""
    eigenvalues, vectors = np.linalg.eigh(matrix)
    positive = eigenvalues > _LEAST_VARIANCE
    return vectors[:, positive] * np.sqrt(eigenvalues[positive])


def _between(total: Floats, noise: Floats, first_summary: int) -> Floats:
    """A square root of the covariance between communities.

    Dropping negative eigenvalues adds variance. That matters for the mean degrees and the share,
    which come last, so theirs is put back to what the moments give.
    """
    root, last = _square_root(total - np.diag(noise)), slice(first_summary, None)
    wanted, found = np.maximum(np.diag(total) - noise, 0), (root**2).sum(axis=1)
    root[last] *= np.sqrt(wanted / np.maximum(found, _LEAST_VARIANCE))[last, None]
    return root


def fit_hierarchical(observed: Observed, terms: Design) -> NewCommunity:
    if observed.size < 2:
        raise ValueError("fewer than two networks have enough nodes of every group")
    names, modes = zip(*observed.degrees, strict=True)
    modes_as_numbers = [mode or 0 for mode in modes]
    # The share by chance needs each group's number of edge ends.
    knows_chance = None not in names and not any(map(observed.are_proportions, observed.degrees))
    labels = pd.factorize(pd.Series(names))[0].tolist() if knows_chance else None
    parts = _degree_rows(observed)
    widths = [values.shape[1] for values, _ in parts]
    parts += [_mean_row(observed, owner) for owner in observed.degrees]
    if observed.cross_share is not None:
        parts.append(_share_row(observed, observed.cross_share, labels, modes_as_numbers))
    values, noise = (np.hstack(each) for each in zip(*parts, strict=True))

    degrees, roots = slice(sum(widths)), slice(sum(widths) + len(widths))
    weights = _weights(values[:, degrees], noise[:, degrees], terms)[:, None]
    scaled = Design(terms.rows * np.sqrt(weights), terms.new)
    centre, residuals, leverage, rank = regress(values * np.sqrt(weights), scaled)
    df = observed.size - rank
    total = residuals.T @ residuals / df
    between = _between(total, (weights * noise).mean(axis=0), sum(widths))
    # The mean of a square is the squared mean plus the variance. So the variance that was taken out
    # goes into the centre, and the mean proportions stay the data's.
    taken_out = (np.diag(total) - (between**2).sum(axis=1))[roots]
    centre[roots] = np.sqrt(np.maximum(np.maximum(centre[roots], 0) ** 2 + taken_out, 0))
    # The centre is itself uncertain, by the rows' whole variance.
    root = _square_root(between @ between.T + leverage * total)
    return NewCommunity(centre, root, float(df), widths, labels, modes_as_numbers)
