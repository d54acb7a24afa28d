"""The multivariate normal and t, singular ones included."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import numpy as np

from .._base.arrays import Floats
from .._base.checks import parameter, scalar
from .._base.errors import UnrealisableError
from .._engine.spec import Spec
from .base import Constraint, Grid, Guide, Target

# An eigenvalue of the correlation matrix this near zero is zero. A slightly negative one is what
# rounding leaves of zero.
_ZERO, _ROUNDING = 1e-10, 1e-4


class Elliptical(Target):
    def _factorise(self, centre: Floats, matrix: Floats, name: str, df: float) -> None:
        size = len(centre)
        if matrix.shape != (size, size):
            raise ValueError(
                f"{name} is {matrix.shape[0]} by {matrix.shape[1]}, for {size} entries; it must "
                f"be {size} by {size}"
            )
        for k in np.flatnonzero(np.diag(matrix) < 0)[:1]:
            raise ValueError(f"{name} is not positive semi-definite: {name}[{k}, {k}] is negative")
        spread = np.sqrt(np.diag(matrix))
        unit = np.where(spread > 0, spread, spread.max() or 1.0)
        correlation = matrix / np.outer(unit, unit)
        for i, j in np.argwhere(np.abs(correlation - correlation.T) > 1e-8)[:1]:
            raise ValueError(f"{name} is not symmetric: [{i}, {j}] differs from [{j}, {i}]")
        eigenvalues, vectors = np.linalg.eigh((correlation + correlation.T) / 2)
        if eigenvalues[0] < -_ROUNDING:
            raise ValueError(
                f"{name} is not positive semi-definite: as a correlation matrix it has the "
                f"eigenvalue {eigenvalues[0]:.3g}; check its entries, or give more of their digits"
            )
        free = eigenvalues > _ZERO
        self._size, self._df, self._centre, self._spread = size, df, centre, spread
        self._root = (vectors[:, free] / np.sqrt(eigenvalues[free])).T / unit
        self._null = vectors[:, ~free].T / unit
        # How far rounding may have turned the null space.
        self._blur = max(1e-6, -1000 * eigenvalues[0])

    def _add_flat_entry(self, typical: float) -> None:
        """Adds a last entry on which the density does not depend."""
        self._centre, self._spread = (
            np.append(self._centre, typical),
            np.append(self._spread, np.inf),
        )
        self._root, self._null = (
            np.pad(rows, [(0, 0), (0, 1)]) for rows in (self._root, self._null)
        )
        self._size = len(self._centre)

    def _check(self, grid: Grid) -> None:
        least = grid.lower / np.maximum(grid.scale, 1)
        outside = np.maximum(least - self._centre, self._centre - grid.largest)
        half = 0.5 / np.where(grid.scale == 0, 1e9, grid.scale)
        for k in np.flatnonzero(outside - half > 6 * self._spread)[: int(self._df > 30)]:
            raise UnrealisableError(
                f"no network realises a mean of {self._centre[k]:g} for {grid.columns[k]}, which "
                f"here lies between {least[k]:g} and {grid.largest[k]:g}"
            )

    def _spec(self, grid: Grid) -> Spec:
        reals = {"mean": self._centre, "precision": self._root.T @ self._root, "df": self._df}
        return Spec("elliptical", {"rank": len(self._root)}, reals)

    def _guide(self, grid: Grid) -> Guide:
        return Guide(self._centre, self._spread, self._root)

    def _constraints(self, grid: Grid) -> list[Constraint]:
        """A singular matrix holds some combinations of the entries at their means."""
        from scipy.linalg import qr

        if not len(self._null):
            return []
        pivots = qr(self._null, mode="r", pivoting=True)[1][: len(self._null)]
        constraints = []
        for row in np.linalg.solve(self._null[:, pivots], self._null):
            ratios = {
                k: _simplest(row[k], self._blur) for k in np.flatnonzero(abs(row) > self._blur)
            }
            common = math.lcm(*(ratio.denominator for ratio in ratios.values()))
            if common > 10_000 or any(abs(row[k] - r) > self._blur for k, r in ratios.items()):
                raise UnrealisableError(
                    f"{self!r} is singular in a direction that whole numbers cannot follow, as an "
                    "estimate from too few networks is; add a small variance to its diagonal"
                )
            times = {int(k): int(ratio * common) for k, ratio in ratios.items()}
            parts = [multiple * self._centre[k] for k, multiple in times.items()]
            slack = 1e-3 * sum(map(abs, parts)) if len(parts) > 1 else 0
            constraints.append(Constraint(times, sum(parts), slack))
        return constraints


def _simplest(value: float, tolerance: float) -> Fraction:
    for largest in (1, 3, 10, 30, 100):
        fraction = Fraction(value).limit_denominator(largest)
        if abs(fraction - value) <= tolerance:
            break
    return fraction


class MultivariateNormal(Elliptical):
    """A multivariate normal distribution.

    The covariance may be singular, as that of counts with a fixed sum is. Each combination of
    entries with no variance is then held at its mean.

    Examples
    --------
    >>> MultivariateNormal([30, 70], [[4, -4], [-4, 4]])
    MultivariateNormal(mean=[30, 70], covariance=<2 x 2>)
    """

    def __init__(self, mean: Any, covariance: Any) -> None:
        self.mean = parameter("mean", mean)
        self.covariance = parameter("covariance", covariance, 2)
        self._factorise(self.mean, self.covariance, "covariance", math.inf)


class MultivariateT(Elliptical):
    """A multivariate t distribution, whose covariance is `scale * df / (df - 2)`.

    The scale matrix may be singular, as for `MultivariateNormal`.

    Examples
    --------
    >>> MultivariateT([30, 70], [[4, 1], [1, 4]], df=5)
    MultivariateT(location=[30, 70], scale=<2 x 2>, df=5.0)
    """

    def __init__(self, location: Any, scale: Any, df: float) -> None:
        self.location = parameter("location", location)
        self.scale = parameter("scale", scale, 2)
        self.df = scalar("df", df, positive=True)
        self._factorise(self.location, self.scale, "scale", self.df)
