"""From people and their contacts to the social network of possible partners (Azizi et al. 2021)."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from .._base import checks as check
from .._base.arrays import Ints
from .._base.checks import show
from .._base.run import choose_seed
from .._graph.network import Network
from .._io.table import key, report
from .contacts import read_contacts, read_people

_HOME = ("h", "home", "athome", "household", "house")
# Women are taken this many at a time, which limits the pairs held in memory. A judgement.
_ROWS = 2000
# A larger household is probably a code for "unknown", and is reported. A judgement.
_LARGEST_HOUSEHOLD = 50


def _times(contacts: pd.DataFrame, n: int) -> Any:
    """The symmetric matrix of time together. If both people list a time, it is their mean."""
    from scipy.sparse import csr_array

    ends = contacts.person.to_numpy(), contacts.contact.to_numpy()
    listed = csr_array((contacts.time.to_numpy(), ends), shape=(n, n))
    listed.data = listed.data.clip(max=1)
    sums, marks = listed + listed.T, listed.sign()
    return sums * (marks + marks.T).power(-1)


def _through_contacts(
    times: Any, women: Ints, men: Ints, rng: np.random.Generator
) -> Iterator[Ints]:
    """The pairs who meet through their common contacts in one activity (equation 1)."""
    knows = (times > 0).astype(np.int32)
    usual = times.sum(axis=1) / np.maximum(knows.sum(axis=1), 1)
    to_men = knows[men].T.tocsr()
    for start in range(0, len(women), _ROWS):
        common = (knows[women[start : start + _ROWS]] @ to_men).sorted_indices().tocoo()
        rows = common.row.astype(np.int64) + start
        chance = 1 - (1 - usual[women[rows]] * usual[men[common.col]]) ** common.data
        yield (rows * len(men) + common.col)[rng.random(len(rows)) < chance]


def _within(people: pd.DataFrame, ages: Any) -> Any:
    if ages is None:
        return np.ones(len(people), dtype=bool)
    limits = check.parameter("ages", ages)
    if len(limits) != 2 or limits[0] > limits[1]:
        raise ValueError(f"ages must be the youngest and the oldest, not {show(ages)}")
    return people.age.between(*limits).to_numpy()


def _household_doubts(people: pd.DataFrame, has_home: bool) -> list[str]:
    if "household" not in people:
        if has_home:
            return []
        return [
            "there is no column 'household' and no home activity, so housemates are kept; name the "
            "activity with home="
        ]
    sizes = people.household.value_counts()
    if sizes.empty or sizes.max() <= _LARGEST_HOUSEHOLD:
        return []
    return [
        f"household {sizes.idxmax()} has {sizes.max():,} people, none of whom can be contacts; if "
        "it stands for unknown, leave it empty"
    ]


def social_network(
    people: Any,
    contacts: Any,
    *,
    ages: tuple[float, float] | None = None,
    extend: bool = True,
    home: Any = None,
    seed: int | np.random.Generator | None = None,
) -> Network:
    """The women and men who know each other, and so might be partners. Women are the first mode.

    Two people with k contacts in common in an activity become contacts with probability
    1 - (1 - τ₁τ₂)ᵏ, where τ is a person's mean time with a contact in that activity. Then ties
    within a sex or a household, and people outside the ages, are left out.

    Parameters
    ----------
    people : DataFrame or path
        Columns `id` and `sex`, and optionally `age` and `household`. All but `id` become node
        attributes.
    contacts : DataFrame or path
        Columns `person`, `contact`, `activity` and `time`, or the paper's PID, FID, A and T. Time
        is a share of the day. A tie may be listed by one of its people, or by both.
    ages : (float, float), optional
        The youngest and oldest to keep.
    extend : bool
        Whether to add contacts of contacts.
    home : label, optional
        The activity whose contacts share a household: by default "H" or "home", in any case.
    seed : int, optional

    Examples
    --------
    >>> people = pd.DataFrame({"id": [1, 2, 3], "sex": ["f", "m", "m"]})
    >>> contacts = pd.DataFrame({"PID": [1, 1], "FID": [2, 3], "A": ["H", "W"], "T": [0.5, 0.2]})
    >>> social_network(people, contacts, seed=1)
    <Network: 1 + 2 nodes, 1 edges>
    """
    if not isinstance(extend, bool | np.bool_):
        raise TypeError(f"extend must be True or False, not {show(extend)}")
    rng = np.random.default_rng(choose_seed(seed))
    persons = read_people(people, ages is not None)
    kept = _within(persons, ages)
    ties = read_contacts(contacts, persons.index)
    women, men = (np.flatnonzero(kept & (persons.sex == sex)) for sex in ("female", "male"))
    if len(women) == 0 or len(men) == 0:
        absent = "women" if len(women) == 0 else "men"
        aged = "" if ages is None else f" aged {show(ages)}"
        raise ValueError(f"people has no {absent}{aged}")
    known = [key(str(activity)) for activity in ties.activity.cat.categories]
    homes = _HOME if home is None else [check.choice("home activity", key(str(home)), known)]
    report("people", _household_doubts(persons, bool(set(known) & set(homes))))

    # A pair is coded as one number: the woman's index times the number of men, plus the man's.
    housemates: list[Ints] = [np.empty(0, np.int64)]
    others: list[Ints] = [np.empty(0, np.int64)]
    for activity, own in ties.groupby("activity", observed=True):
        times, at_home = _times(own, len(persons)), key(str(activity)) in homes
        direct = times[women][:, men].tocoo()
        met = direct.row.astype(np.int64) * len(men) + direct.col
        if at_home:
            housemates.append(met)
        else:
            others.append(met)
            if extend:
                others += _through_contacts(times, women, men, rng)
    keys = np.sort(np.concatenate(others))
    is_first = np.diff(keys, prepend=-1) > 0
    keys = keys[is_first & ~pd.Index(keys).isin(np.concatenate(housemates))]
    rows, columns = np.divmod(keys, len(men))
    if "household" in persons:
        house = pd.factorize(persons.household)[0]
        apart = (house[women[rows]] != house[men[columns]]) | (house[women[rows]] < 0)
        rows, columns = rows[apart], columns[apart]
    pairs = np.column_stack([rows, columns + len(women)])
    return Network._of(pairs, (len(women), len(men)), persons.iloc[np.append(women, men)])
