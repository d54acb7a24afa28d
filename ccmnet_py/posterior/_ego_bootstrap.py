"""Replicates of an egocentric survey, each scaled up to whole numbers of ties and nodes.

The weights are the Bayesian bootstrap's (Rubin 1981), raked to the population (Deming and Stephan
1940). A tie can be reported from either end, so a report counts for half (Krivitsky and Morris
2017).
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.arrays import Floats, Ints
from ._ego_tables import Survey

# Raking stops when every level's total is this near its size, or after this many rounds.
RAKED, _MOST_ROUNDS = 1e-3, 50
# The least shape of the gamma weights. It matters only with under four egos for each level.
_LEAST_SHAPE = 0.5
# The share given to a degree that no ego has, so that a tilt can reach any mean.
_UNSEEN = 1e-9
# The tilt is sought within this of zero, by this many halvings, which is to rounding error.
_MOST_TILT, _HALVINGS = 50.0, 45


def sums_by(values: Floats, group: Ints, groups: int) -> Floats:
    """Adds up the columns of each group."""
    from scipy.sparse import csr_array

    rows = np.arange(len(group))
    return values @ csr_array((np.ones(len(group)), (rows, group)), shape=(len(group), groups))


def _distinct(rows: Any) -> tuple[Ints, Ints]:
    """The first row of each kind, and each row's kind."""
    _, first, kind = np.unique(rows, axis=0, return_index=True, return_inverse=True)
    return first, kind.ravel()


def rounded(values: Floats, rng: np.random.Generator) -> Ints:
    """Systematic rounding: unbiased, with each run of a row within 1 of its sum."""
    running = np.floor(np.cumsum(values, axis=1) + rng.random((len(values), 1)))
    return np.diff(running, axis=1, prepend=0).astype(np.int64)


@dataclass(frozen=True)
class Replicates:
    """A row for each. `reports` has the ends that each kind of report stands for."""

    weights: Floats
    reports: Floats
    ties: Ints


class Bootstrap:
    """Reports are of one kind if both their ends are alike. `examples` has one of each kind."""

    def __init__(self, survey: Survey) -> None:
        self.survey = survey
        nodes = np.column_stack([levels.of_nodes for levels in survey.levels])
        self.surveyed_nodes = self._is_surveyed(nodes)
        first, self._cell = _distinct(survey.egos)
        # For each attribute: each cell's level, and each level's number of nodes.
        self._margins: list[tuple[Ints, Ints]] = []
        for k, levels in enumerate(survey.levels):
            found, level = np.unique(survey.egos[first, k], return_inverse=True)
            sizes = np.bincount(nodes[self.surveyed_nodes, k], minlength=len(nodes))[found]
            if not sizes.all():
                raise ValueError(
                    f"no node of {levels.describe(found[sizes.argmin()])} is like an ego in its "
                    "other attributes; join small levels"
                )
            self._margins.append((level, sizes))
        # The most by which a level's mean total has missed its size, as a share of that.
        self.miss = 0.0
        # A mean under gamma weights of shape a has the variance s² / (n a + 1), where s² has the
        # divisor n. This shape makes it the unbiased s² / (n - 1), in each level that is raked to.
        fitted = len(self._margins[0][1])
        fitted += sum(len(sizes) - len(self._margins[0][1]) for _, sizes in self._margins)
        self._shape = max(1 - 2 * fitted / len(survey.egos), _LEAST_SHAPE)
        self._weights = survey.weights * (1 + self._leverages() / self._shape)

        ends: list[Any] = [survey.egos[survey.ego_of], survey.partners]
        for own, theirs in survey.numbers.values():
            ends += [own[survey.ego_of], theirs]
        self.examples, self._kind = _distinct(np.column_stack(ends))
        self.two_sided = self._is_surveyed(survey.partners[self.examples])

    def _is_surveyed(self, people: Ints) -> Any:
        """Whether each of a person's levels has an ego."""
        columns = zip(people.T, self.survey.egos.T, strict=True)
        return np.all([np.isin(own, egos) for own, egos in columns], axis=0)

    def _raked(self, weights: Floats) -> Floats:
        before = sums_by(weights, self._cell, self._cell.max() + 1)
        cells = before.copy()
        for _ in range(_MOST_ROUNDS):
            ratios = []
            for level, sizes in self._margins:
                ratios.append(sizes / sums_by(cells, level, len(sizes)))
                cells *= ratios[-1][:, level]
            if max(abs(ratio - 1).max() for ratio in ratios) < RAKED:
                break
        self.miss = max(self.miss, *(abs(ratio.mean(axis=0) - 1).max() for ratio in ratios))
        return weights * (cells / before)[:, self._cell]

    def _leverages(self) -> Floats:
        """Each ego's share of its levels' weight, with its share of the mode's counted once.

        Raking divides by a total that has the ego's own noise in it. That lowers the ego's mean
        weight by about this over the shape, which would draw the replicates to the unweighted mean.
        """
        weights = self._raked(self.survey.weights[None])[0]
        mode, *others = (weights / sizes[level[self._cell]] for level, sizes in self._margins)
        return np.minimum(mode + sum(share - mode for share in others), 1)

    def _reports(self, weights: Floats) -> Floats:
        """Partners described in full stand for the rest: the ego's, the cell's, then the mode's."""
        survey, ego = self.survey, self.survey.ego_of
        ends = weights * survey.degrees
        reports = ends[:, ego] / np.bincount(ego)[ego]
        for group in (self._cell, self._margins[0][0][self._cell]):
            wanted = sums_by(ends, group, group.max() + 1)
            found = sums_by(reports, group[ego], group.max() + 1)
            reports *= (wanted / np.where(found > 0, found, 1))[:, group[ego]]
        return sums_by(reports, self._kind, len(self.examples))

    def draw(self, size: int, rng: np.random.Generator) -> Replicates:
        noise = rng.gamma(self._shape, size=(size, len(self.survey.egos)))
        weights = self._raked(self._weights * noise)
        reports = self._reports(weights)
        return Replicates(weights, reports, rounded(reports / (1 + self.two_sided), rng))


def degree_counts(shares: Floats, nodes: int, ends: Ints, rng: np.random.Generator) -> Ints:
    """Numbers of nodes of each degree, with exactly these edge ends in all.

    Each row of `shares` is tilted exponentially, which is its least change in relative entropy.
    """
    from scipy.special import softmax

    degrees = np.arange(shares.shape[1])
    logs = np.log(shares / shares.sum(axis=1, keepdims=True) + _UNSEEN)
    tilt = np.zeros(len(shares))
    for step in _MOST_TILT / 2 ** np.arange(1, _HALVINGS + 1):
        tilted = softmax(logs + tilt[:, None] * degrees, axis=1)
        tilt += np.where(nodes * (tilted * degrees).sum(axis=1) < ends, step, -step)
    return _with_ends(rounded(nodes * tilted, rng), ends)


def _with_ends(counts: Ints, ends: Ints) -> Ints:
    """Mends the ends that rounding lost or gained, by moving nodes between two common degrees."""
    gaps = ends - counts @ np.arange(counts.shape[1])
    while len(rows := np.flatnonzero(gaps)):
        lower, upper, step = counts[rows, :-1], counts[rows, 1:], np.sign(gaps[rows])
        has_node = np.where(step[:, None] > 0, lower, upper) > 0
        degree = np.where(has_node, np.minimum(lower, upper), -1).argmax(axis=1)
        counts[rows, degree] -= step
        counts[rows, degree + 1] += step
        gaps[rows] -= step
    return counts
