"""Chooses how a model's classes are drawn, and refuses a target that no network realises."""

from __future__ import annotations

import numpy as np

from .._base.arrays import Ints
from .._base.errors import UnrealisableError
from .plan import Plan
from .sources import Rejection, Source, Table
from .value_chain import ValueChain

_LEAST_ACCEPTANCE = 1e-3
_MOST_DIRECTIONS = 1000


def choose_source(plan: Plan) -> Source:
    """An exact way where there is one, and otherwise the value chain."""
    generators = [part.target._generator(part.grid) for part in plan.parts]
    drawable = [generator for generator in generators if generator]
    gappy = [part.target for part in plan.parts if part.target._has_gaps(part.grid)]
    rejection = None
    if plan.lattice.basis and len(drawable) == len(generators):
        rejection = Rejection(plan, drawable, 1_000_000 if gappy else 30_000)
        if len(rejection.pilot) and 1 - rejection.rejection_rate >= _LEAST_ACCEPTANCE:
            return rejection
    if table := tabulate(plan):
        return table
    if gappy and rejection is not None:
        if len(rejection.pilot):
            return rejection
        raise UnrealisableError(
            f"no network realises any value drawn from {gappy[0]!r} and any other targets; check "
            "that they suit the population and one another"
        )
    if gappy:
        raise ValueError(
            f"{gappy[0]!r} has gaps or deep valleys between its values, which a chain cannot be "
            "trusted to cross, and a multivariate, user-written or share target needs a chain; "
            "use a smooth target in its place, or one Empirical for all the statistics together, "
            "as counts"
        )
    if len(plan.lattice.basis) > _MOST_DIRECTIONS:
        raise ValueError(
            f"the statistics have {len(plan.lattice.basis):,} free entries, and a chain on their "
            f"values can move at most {_MOST_DIRECTIONS:,}; lower max_degree"
        )
    return ValueChain(plan, _anchor(plan))


def tabulate(plan: Plan) -> Table | None:
    """Every class, if they are few enough."""
    most = 30_000 if plan.inline else min(2_000_000 // (plan.columns.size + 1), 100_000)
    most *= 5 if len(plan.lattice.basis) == 1 else 1
    if len(plan.lattice.basis) > 100:
        return None
    # The hidden counts are the coarser, so settling them first prunes the search soonest.
    hidden = range(len(plan.columns.names), plan.columns.size)
    classes = plan.lattice.led_by(hidden).points(plan.bounds[0], plan.bounds[1], most)
    if classes is None:
        return None
    logs = plan.engine.log_density(classes, plan.run())
    if np.isfinite(logs).any():
        return Table(classes, logs)
    if not plan.lattice.basis:
        _explain(plan, plan.lattice.origin)
    raise UnrealisableError(
        "no network realises any value that the targets allow; check that they suit the "
        "population and one another"
    )


def _explain(plan: Plan, counts: Ints) -> None:
    names = [name for term in plan.columns.terms for name in term.columns]
    for k in np.flatnonzero((counts < plan.bounds[0]) | (counts > plan.bounds[1]))[:1]:
        raise UnrealisableError(
            f"no network meets the targets: they make the count behind {names[k]} {counts[k]:,}, "
            f"and it must lie between {plan.bounds[0, k]:,} and {plan.bounds[1, k]:,}"
        )
    plan.family.explain(plan.columns, counts)


def _anchor(plan: Plan) -> Ints:
    return plan.engine.count(plan.space.any_network(), plan.run())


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
        # A narrow target between 0 and 1 on a count was probably meant for a share.
        between = (part.grid.scale == 1) & (guide.centre > 0) & (guide.centre < 1)
        if (between & (guide.spread < 0.1) & (abs(guide.centre - 0.5) < 0.45)).all():
            found.append(
                f"{part.target!r} looks like a share, but {part.grid.columns[0]} is a count"
            )
        elif away.max() > 3:
            k = away.argmax()
            found.append(
                f"{part.target!r} puts {part.grid.columns[k]} near {guide.centre[k]:.4g}, but the "
                f"population and the other targets move it to about {values[part.entries][k]:.4g}"
            )
    return found
