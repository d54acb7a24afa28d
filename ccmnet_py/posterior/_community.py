"""The target that draws a new community's underlying proportions, and then its own counts."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.arrays import Floats, Ints
from .._base.errors import DataWarning
from .._results.calls import saved_by
from .._targets.base import Generator, Grid, Target

# Keeps a share of 0 or 1 from having infinite log-odds.
_LEAST_SHARE = 1e-6
# A limit on degrees is reported if it lowers a mean degree by more than this share. A judgement.
_NOTABLE_FALL = 0.05
# A tilt is found in this many of Newton's steps, each of at most this length.
_TILT_STEPS, _LONGEST_STEP = 12, 0.5
# Keeps weights and variances from vanishing under an extreme tilt.
_LEAST_WEIGHT = 1e-200


def _tilted(weights: Floats, means: Floats) -> Floats:
    """For each row, the proportions nearest to the weights that have this mean degree.

    They are the weights times an exponential in the degree. A mean out of reach is approached.
    """
    degrees = np.arange(weights.shape[1])
    shares = weights / weights.sum(axis=1, keepdims=True)
    for _ in range(_TILT_STEPS):
        now = shares @ degrees
        variance = np.maximum(shares @ degrees**2 - now**2, _LEAST_WEIGHT)
        step = np.clip((means - now) / variance, -_LONGEST_STEP, _LONGEST_STEP)
        # Newton's step is trusted to move the mean by one standard deviation.
        step /= np.maximum(abs(step) * np.sqrt(variance), 1)
        logs = np.outer(step, degrees)
        shares = shares * np.exp(logs - logs.max(axis=1, keepdims=True))
        shares /= shares.sum(axis=1, keepdims=True)
    return shares


def chance_log_odds(stubs: Floats, labels: Sequence[int], modes: Sequence[int]) -> Floats:
    """The log-odds that an edge joins two labels, if ends paired at random. A row for each network.

    `stubs` has a column for each kind of node, whose label and mode are given as numbers.
    """
    from scipy.special import logit

    label, mode = np.array(labels), np.array(modes)
    can_join = (mode[:, None] != mode) | (mode == mode[0]).all()
    pairs, across = (
        np.einsum("ni,ij,nj->n", stubs, which, stubs)
        for which in (can_join, can_join & (label[:, None] != label))
    )
    return logit(np.clip(across / np.maximum(pairs, 1), _LEAST_SHARE, 1 - _LEAST_SHARE))


@saved_by("centre", "root", "df", "widths", "labels", "modes")
class NewCommunity(Target):
    """What `from_networks(predictive="hierarchical")` gives.

    A multivariate t, with `centre` and the scale `root @ root.T`, has these entries in turn.

    - One for each degree of each kind of node: `widths` of them. Their squares are in proportion
      to the underlying proportions.
    - The square root of each kind's mean degree, to which its proportions are then tilted.
    - Optionally, the log-odds that an edge is between groups. If `labels` are given, it is counted
      from the log-odds by chance.
    """

    _has_density = False

    def __init__(
        self,
        centre: Any,
        root: Any,
        df: float,
        widths: Sequence[int],
        labels: Sequence[int] | None,
        modes: Sequence[int],
    ) -> None:
        self.centre, self.root, self.df = np.asarray(centre), np.asarray(root), df
        self.widths, self.labels, self.modes = widths, labels, modes
        self._size = len(self.centre) - len(widths)

    def _check(self, grid: Grid) -> None:
        if grid.has_shares != (grid.size > sum(self.widths)) or grid.scale[0] < 1:
            raise ValueError(f"{self!r} must keep the key that from_networks gave it")
        for kind in self._kinds():
            usual = self.centre[kind] ** 2 + (self.root[kind] ** 2).sum(axis=1)
            allowed = usual * (grid.upper[kind] > 0)
            columns = f"{grid.columns[kind.start]} to {grid.columns[kind.stop - 1]}"
            if not allowed.any():
                raise ValueError(f"the population allows no degree that was observed in {columns}")
            before, after = (np.average(range(len(w)), weights=w) for w in (usual, allowed))
            if after < (1 - _NOTABLE_FALL) * before:
                warnings.warn(
                    f"the population rules out some observed degrees, which lowers the mean of "
                    f"{columns} from about {before:.3g} to {after:.3g}",
                    DataWarning,
                    stacklevel=2,
                )

    def _kinds(self) -> list[slice]:
        """The entries of each kind of node."""
        ends = np.cumsum(self.widths)
        return [slice(end - width, end) for end, width in zip(ends, self.widths, strict=True)]

    def _generator(self, grid: Grid) -> Generator:
        from scipy.special import expit

        kinds = self._kinds()

        def draw(rng: np.random.Generator, size: int) -> Ints:
            noise = rng.standard_normal((size, self.root.shape[1])) @ self.root.T
            latent = self.centre + noise / np.sqrt(rng.chisquare(self.df, (size, 1)) / self.df)
            counts = []
            for k, kind in enumerate(kinds):
                weights = _tilted(latent[:, kind] ** 2, latent[:, kinds[-1].stop + k] ** 2)
                # The population may rule some degrees out.
                weights = (weights + _LEAST_WEIGHT) * (grid.upper[kind] > 0)
                shares = weights / weights.sum(axis=1, keepdims=True)
                counts.append(rng.multinomial(grid.scale[kind.start], shares))
            if grid.size == kinds[-1].stop:
                return np.hstack(counts)
            stubs = np.column_stack([own @ np.arange(own.shape[1]) for own in counts])
            log_odds = latent[:, -1]
            if self.labels is not None:
                log_odds = log_odds + chance_log_odds(stubs.astype(float), self.labels, self.modes)
            across = rng.binomial(stubs.sum(axis=1) // 2, expit(log_odds))
            return np.column_stack([*counts, across])

        return draw

    def __repr__(self) -> str:
        return f"<hierarchical predictive of {self._size} entries, df={self.df:g}>"
