"""Makes each target on a share a law given its total.

A larger total allows more values of a share, so the plain product of the targets favours it. One
more factor, on the total, undoes that. Every sampler reads it as it does any other target.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from .._base.arrays import Floats, Ints
from .._engine.spec import Spec
from .._targets.base import Guide
from .classes import choose_source, every_class
from .plan import Part, Plan
from .share_sums import Piece, ShareSums
from .share_values import Allowed, Nearest
from .sources import Source

# The spread that stands for no knowledge of a share.
_UNKNOWN_SPREAD = 0.5
# A pilot run is short, so the spread that it shows is widened by this factor, and to at least this.
_PILOT_MARGIN, _LEAST_PILOT_SPREAD = 1.2, 1e-4
# A doubtful sum is reported if its total is within this share of the pilot run's range.
_NEAR = 0.05


def conditional_source(plan: Plan) -> Source:
    """Adds the factors to the plan's engine, and then chooses its source of classes."""
    parts = [part for part in plan.parts if part.grid.has_shares]
    plan.nearest = {p.entries.start: Nearest(plan, p) for p in parts if p.target._is_listed}
    for part in parts:
        if part.target._is_listed:
            _add(plan, plan.placed(plan.nearest[part.entries.start].spec(), part))
    # For each total, the densities on its shares alone.
    groups: dict[int, list[Part]] = {}
    dense = [part for part in parts if not part.target._is_listed]
    for part in dense:
        below = plan.columns.denominator[part.entries]
        if (below == below[0]).all():
            groups.setdefault(int(below[0]), []).append(part)
            continue
        # A joint density with other statistics is divided by the number of values for each total.
        for total in np.unique(below[below >= 0]).tolist():
            entries = (part.entries.start + np.flatnonzero(below == total)).tolist()
            free = len(Allowed(plan, total, entries).basis)
            _divide(plan, total, partial(_log_power, free))
    alone = len(groups) == 1 and sum(map(len, groups.values())) == len(dense)
    sums, notes = {}, []
    for total, group in groups.items():
        allowed = Allowed(plan, total, _entries(group))
        if not allowed.stride:
            continue
        if allowed.tell_total:
            # A law given the total would cancel this part of the target, so the two multiply.
            _divide(plan, total, partial(_log_power, len(allowed.basis)))
            continue
        if allowed.stride > 1 and any(part.target._constraints(part.grid) for part in group):
            notes.append(
                f"{group[0].target!r} holds a combination of shares at one value, and their total "
                f"moves only in steps of {allowed.stride}; for the nearest counts, use Fixed"
            )
        exact = _exact_sums(plan, total, group) if alone and plan.complete else None
        if exact is None:
            sums[total] = ShareSums(allowed, group, _guides(plan, group))
        _divide(plan, total, sums[total].piece if exact is None else partial(_look_up, exact))
    source = choose_source(plan)
    for total, own in sums.items():
        low, high = source.pilot[:, total].min(), source.pilot[:, total].max()
        if any((1 - _NEAR) * low <= value <= (1 + _NEAR) * high for value in own.doubtful):
            notes.append(
                f"{groups[total][0].target!r} could only be normalised roughly, since it is very "
                "narrow or mostly unrealisable, so the total of its shares may not follow its own "
                "target; widen it, or use Fixed"
            )
    plan.share_warnings = notes
    return source


def _entries(parts: Sequence[Part]) -> list[int]:
    return [k for part in parts for k in range(part.entries.start, part.entries.stop)]


def _log_power(power: int, total: int) -> Piece:
    return Piece(total, total + 1, power * float(np.log(total)))


def _look_up(sums: dict[int, float], total: int) -> Piece:
    return Piece(total, total + 1, sums.get(total, -np.inf))


def _add(plan: Plan, spec: Spec) -> None:
    plan.engine = replace(plan.engine, targets=[*plan.engine.targets, spec])


def _divide(plan: Plan, total: int, piece_of: Callable[[int], Piece]) -> None:
    def log_factor(key: Ints) -> Floats:
        count = int(key[0])
        first, end, value, slope = piece_of(count) if count > 0 else _look_up({}, count)
        # A total that allows no value is ruled out.
        return np.array([first, end, -value if np.isfinite(value) else -np.inf, -slope])

    place = {"offset": total, "size": 1, "scale": np.array([1]), "denominator": np.array([-1])}
    _add(plan, Spec("piecewise", callback=log_factor).adding(**place))


def _exact_sums(plan: Plan, total: int, group: Sequence[Part]) -> dict[int, float] | None:
    """For each total, the log of its weight with the shares' targets over its weight without them.

    None if the classes are too many to list.
    """
    classes = every_class(plan)
    if classes is None:
        return None
    logs = plan.engine.log_density(classes, plan.run())
    classes, logs = classes[np.isfinite(logs)], logs[np.isfinite(logs)]
    starts = [part.entries.start for part in group]
    others = [spec for spec in plan.engine.targets if spec.integers["offset"] not in starts]
    kept = np.setdiff1d(np.arange(len(plan.columns.names)), _entries(group))
    distinct = classes[np.unique(classes[:, kept], axis=0, return_index=True)[1]]
    without = replace(plan.engine, targets=others).log_density(distinct, plan.run())

    def by_total(rows: Ints, values: Floats) -> pd.Series:
        return pd.Series(values).groupby(rows[:, total]).agg(lambda x: np.logaddexp.reduce(x.array))

    return dict(by_total(classes, logs) - by_total(distinct, without))


def _guides(plan: Plan, group: Sequence[Part]) -> list[Guide]:
    """Roughly where each density lies. For the user's own, a pilot run has to show that."""
    guides = []
    for part in group:
        guide = part.target._guide(part.grid)
        if part.target._is_users:
            values = plan.columns.values(choose_source(plan).pilot)[:, part.entries]
            spread = np.maximum(_PILOT_MARGIN * values.std(axis=0), _LEAST_PILOT_SPREAD)
            guide = Guide(values.mean(axis=0), spread)
        size = part.grid.size
        guide = guide or Guide(np.full(size, 1 / (size + 1)), np.full(size, _UNKNOWN_SPREAD))
        guides.append(guide)
    return guides
