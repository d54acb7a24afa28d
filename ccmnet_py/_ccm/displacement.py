"""Warns where the realisable part of a target differs from the target as given."""

from __future__ import annotations

import numpy as np

from .._statistics.degrees import DegreeDistribution
from .._targets.elliptical import MultivariateT
from .plan import Plan
from .sources import Source

# These are judgements.
# A target on a count was probably meant for a share if its spread is under _SHARE_SPREAD and its
# centre is within _SHARE_RANGE of a half, that is, between 0.05 and 0.95.
_SHARE_SPREAD, _SHARE_RANGE = 0.1, 0.45
# How many of a target's spreads the realisable values may lie from its centre.
_MOST_DISPLACEMENT = 3
# A predictive of degrees is reported if its mean degree keeps less than this share of its spread,
# or moves by more than this many spreads.
_LEAST_SPREAD_KEPT, _MOST_SHIFT = 0.6, 0.6


def displacement_warnings(plan: Plan, source: Source) -> list[str]:
    """Says where the realisable part of a target lies far from the target as given."""
    found = []
    values = np.median(plan.columns.values(source.pilot), axis=0)
    for part in plan.parts:
        guide = part.target._guide(part.grid)
        if guide is None or part.target._is_users:
            continue
        below = np.median(source.pilot[:, plan.columns.denominator[part.entries]], axis=0)
        step = 1 / np.where(part.grid.scale == 0, np.maximum(below, 1), part.grid.scale)
        away = abs(values[part.entries] - guide.centre) / (guide.spread + step / 2)
        like_share = (guide.spread < _SHARE_SPREAD) & (abs(guide.centre - 0.5) < _SHARE_RANGE)
        if ((part.grid.scale == 1) & like_share).all():
            found.append(
                f"{part.target!r} looks like a share, but {part.grid.columns[0]} is a count"
            )
        elif away.max() > _MOST_DISPLACEMENT:
            k = away.argmax()
            found.append(
                f"{part.target!r} puts {part.grid.columns[k]} near {guide.centre[k]:.4g}, but the "
                f"population and the other targets move it to about {values[part.entries][k]:.4g}"
            )
    return found + _narrowing_warnings(plan, source)


def _narrowing_warnings(plan: Plan, source: Source) -> list[str]:
    """A t on many proportions has most of its mass where some are negative, and loses it."""
    for part, key in zip(plan.parts, plan.keys, strict=True):
        target = part.target
        if not (isinstance(target, MultivariateT) and list(map(type, key)) == [DegreeDistribution]):
            continue
        nodes = part.grid.total or 1
        # What each entry adds to the mean degree.
        weights = np.arange(part.grid.size) * part.grid.scale / nodes
        centre, spread = weights @ target.location, np.sqrt(abs(weights @ target.scale @ weights))
        drawn = source.pilot[:, part.entries] @ np.arange(part.grid.size) / nodes
        # A mean degree moves in steps, so a spread of about one step cannot be judged.
        step = 2 / nodes
        is_narrow = drawn.std() + step < _LEAST_SPREAD_KEPT * spread
        if is_narrow or abs(drawn.mean() - centre) > _MOST_SHIFT * spread + step:
            return [
                f"the target on {key[0]!r} gives a mean degree of {centre:.3g} ± {spread:.2g}, "
                f"but no count can be negative, so the networks have {drawn.mean():.3g} ± "
                f"{drawn.std():.2g}. If it is from posterior.from_networks, use "
                'predictive="hierarchical"'
            ]
    return []
