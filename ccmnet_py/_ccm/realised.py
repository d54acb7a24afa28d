"""The values that networks were found for, where only a search tells which are realisable."""

from __future__ import annotations

import warnings

import numpy as np

from .._base.arrays import Ints
from .._base.errors import SamplingWarning, UnrealisableError
from .direct import Direct
from .planned import PlannedModel

# All of these are judgements of time. A trial draws networks with about this many nodes and edges
# in all, within the limits on their number.
_TRIAL_WORK, _LEAST_TRIAL, _MOST_TRIAL = 50_000, 20, 100
# Means are taken over this many times as many networks as the trial has.
_TRIALS_FOR_MEANS = 20
# Arbitrary, and so large that a user's own seed is unlikely to be the same.
_SEED = 2**101


def _trial_size(model: PlannedModel) -> int:
    each = model._plan.space.population.n + Direct(model, 1, _SEED, 1).edges
    return int(np.clip(_TRIAL_WORK / max(each, 1), _LEAST_TRIAL, _MOST_TRIAL))


def needs_networks(model: PlannedModel) -> bool:
    """Whether a trial shows that the source gives values for which no network is found."""
    plan = model._plan
    if (plan.complete and not plan.family.searches) or not plan.lattice.basis:
        return False
    trial = Direct(model, _trial_size(model), _SEED, 1)
    try:
        return any(trial.diagnostics()["unreached"] for _ in trial.batches(plan.run(), 0))
    except UnrealisableError:
        message = (
            "no network was found for the values tried, so these figures are those of the targets "
            "as given, and not restricted to realisable values"
        )
        warnings.warn(message, SamplingWarning, stacklevel=4)
        return False


def realised_classes(model: PlannedModel, size: int, seed: int) -> Ints:
    """The classes of the networks that the direct method draws with this seed."""
    batches = Direct(model, size, seed, 1).batches(model._plan.run(), 0)
    return np.concatenate([batch.counts for batch in batches])


def classes_for_means(model: PlannedModel) -> Ints:
    return realised_classes(model, _TRIALS_FOR_MEANS * _trial_size(model), _SEED)
