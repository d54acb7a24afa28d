"""Targets for a new community, from several observed networks (Goyal et al. 2014, section 6)."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._base import checks as check
from .._base.arrays import Floats
from .._graph.files.networks import read_network
from .._graph.network import as_network, is_network
from .._io.table import Table, as_label, is_path, key, read_table, report
from .._statistics.base import Statistic
from .._statistics.degrees import DegreeDistribution
from .._statistics.mixing import CrossGroupEdges
from .._targets.base import Target
from ._normal import design, predictive

# A group's label and its mode, either of which may be None.
Owner = tuple[Hashable, int | None]

# Rows of fractions that sum this near to 1 are taken as rounded proportions. A judgement.
_SUM_TOLERANCE = 0.02


@dataclass
class _Observed:
    """A row for each network: degree counts by owner, and the share of edges between groups."""

    degrees: dict[Owner, Floats]
    cross_share: Floats | None
    size: int


def _from_table(table: Table) -> _Observed:
    found: defaultdict[Owner, dict[int, Floats]] = defaultdict(dict)
    spelling: dict[str, str] = {}
    for column, name in enumerate(table.header or []):
        pattern = r"(?:(.+)[_. ])?deg(?:ree)?[_. ]?(\d+)(?:_mode([12]))?(?:[_. ](.+))?"
        if match := re.fullmatch(pattern, name, re.IGNORECASE):
            # The group's label may come before the degree or after it.
            written = match[1] if match[1] else match[4]
            label = as_label(spelling.setdefault(written.casefold(), written)) if written else None
            own = found[label, int(match[3]) if match[3] else None]
            if int(match[2]) in own:
                raise ValueError(f"{table.name} has two columns named {name!r}; remove one")
            own[int(match[2])] = table.amounts(column)
        elif re.search(r"deg(ree)?[_. ]?\d", name, re.IGNORECASE):
            raise ValueError(
                f"{table.name}: {name!r} is not one degree; rename it as one, or split it"
            )
    if not found:
        raise ValueError(
            f"{table.name} needs columns deg0, deg1, ..., or deg0_girl, deg1_girl, ..."
        )
    degrees = {}
    for owner, own in found.items():
        if 0 not in own:
            raise ValueError(f"{table.name} has no column for degree 0 of {_describe(owner)}")
        degrees[owner] = np.column_stack(
            [own.get(k, np.zeros(len(table))) for k in range(max(own) + 1)]
        )
    counts = np.hstack(list(degrees.values()))
    # A row of totals is half of each column's sum. So is either of just two equal rows.
    is_total = (2 * counts == counts.sum(axis=0)).all(axis=1)
    if len(table) > 2 and is_total.any():
        raise table.fault(int(is_total.argmax()), "this is the total of the other rows; remove it")
    return _Observed(degrees, _cross_share(table), len(table))


def _cross_share(table: Table) -> Floats | None:
    for column, name in enumerate(table.header or []):
        if match := re.fullmatch("(?:cross|between).*(share|edges)", key(name)):
            share = table.amounts(column)
            if match[1] == "edges":
                edges = table.amounts(table.require(["edges"]))
                share = share / np.where(edges > 0, edges, np.nan)
            too_large = share > 1
            if too_large.any():
                raise table.fault(int(too_large.argmax()), f"{name!r} is more than all the edges")
            return share
    return None


def _from_networks(data: Any, groups: str | None, notes: list[str]) -> _Observed:
    networks = [read_network(g) if is_path(g) else as_network("each of data", g) for g in data]
    if len({network.two_mode for network in networks}) != 1:
        raise ValueError("data must be several networks, all with one mode or all with two")
    attribute = groups if groups else "group"
    columns = [{key(str(name)): name for name in g.nodes}.get(key(attribute)) for g in networks]
    if None in columns and (groups is not None or any(columns)):
        raise ValueError(f"network {columns.index(None)} has no node attribute {attribute!r}")
    groups, spelling = columns[0], dict[str, Hashable]()
    tallies: defaultdict[Owner, dict[int, Any]] = defaultdict(dict)
    cross_share = np.full(len(networks), np.nan)
    for row, network in enumerate(networks):
        own_labels = (
            network.nodes[columns[row]].astype(object) if groups else pd.Series([0] * network.n)
        )
        folded = own_labels.map(
            lambda x: spelling.setdefault(str(x).casefold(), x), na_action="ignore"
        )
        codes, labels = pd.factorize(folded)
        if (codes < 0).any():
            notes.append(f"network {row}: {(codes < 0).sum()} nodes with no {groups} were left out")
        edges = network.edges[(codes[network.edges] >= 0).all(axis=1)]
        degrees = np.bincount(edges.ravel(), minlength=network.n)
        modes = np.repeat(np.arange(len(network.sizes)) + 1, network.sizes)
        for code, mode in np.unique([codes, modes], axis=1).T.tolist():
            if code >= 0:
                owner = (
                    labels.tolist()[code] if groups else None,
                    mode if network.two_mode else None,
                )
                tallies[owner][row] = np.bincount(degrees[(codes == code) & (modes == mode)])
        if len(edges):
            cross_share[row] = np.mean(codes[edges[:, 0]] != codes[edges[:, 1]])
    counts = {}
    for owner, own in tallies.items():
        counts[owner] = np.zeros((len(networks), max(map(len, own.values()))))
        for row, tally in own.items():
            counts[owner][row, : len(tally)] = tally
    several = len({label for label, _ in counts}) > 1
    return _Observed(counts, cross_share if several else None, len(networks))


def _describe(owner: Owner) -> str:
    label, mode = owner
    who = "all nodes" if label is None else f"group {label!r}"
    return who if mode is None else f"{who} in mode {mode}"


def from_networks(
    data: Any,
    *,
    groups: str | None = None,
    min_nodes: int = 10,
    formula: str | None = None,
    covariates: Any = None,
    at: Mapping[str, Any] | None = None,
) -> dict[Statistic, Target]:
    """Targets for a new network, from several that may differ in size.

    Each group's degree proportions get `normal_inverse_wishart`, and the share of edges between
    groups gets `normal_inverse_gamma`, independently and with their default priors.

    Parameters
    ----------
    data : sequence of networks, or DataFrame or path
        A table has a row for each network, with degree counts in columns such as `deg0_girl` or
        `girl_deg0`; and optionally `edges` and `cross_group_edges` (or `cross_sex_edges`).
    groups : str, optional
        The networks' node attribute that holds the groups: by default `group`, if they have it.
        Nodes that lack it are left out, with a `DataWarning`.
    min_nodes : int
        A network with fewer nodes of a group says little about it. It is left out of that group's
        target and of the share's, with a `DataWarning`.
    formula, covariates, at : optional
        A regression, as for `normal_inverse_wishart`. A table may hold its own covariates.

    Returns
    -------
    dict
        The targets of a `CCM` on a population with the same groups.

    Examples
    --------
    >>> table = pd.DataFrame({"deg0": [4, 9, 6], "deg1": [10, 30, 18], "deg2": [6, 11, 16]})
    >>> ccm.CCM(100, from_networks(table)).sample(5, seed=1).stats.shape
    (5, 3)
    """
    notes: list[str] = []
    if is_network(data):
        raise TypeError("data is one network; give a list of several, or use dirichlet_multinomial")
    if is_path(data) or isinstance(data, pd.DataFrame):
        table = read_table("data", data, ["deg0", "edges"])
        observed = _from_table(table)
        covariates = table.frame() if covariates is None and at is not None else covariates
    else:
        observed = _from_networks(data, groups, notes)
    terms, least = (
        design(observed.size, formula, covariates, at),
        check.whole("min_nodes", min_nodes, 1),
    )

    targets: dict[Statistic, Target] = {}
    usable = np.ones(observed.size, dtype=bool)
    for owner, counts in observed.degrees.items():
        nodes = counts.sum(axis=1)
        are_shares = (counts % 1).any() and np.allclose(nodes, 1, atol=_SUM_TOLERANCE)
        kept = (nodes >= least) | are_shares
        usable &= kept
        if not kept.all():
            rows = ", ".join(map(str, np.flatnonzero(~kept)))
            notes.append(
                f"network {rows} (from 0) has under {least} nodes of {_describe(owner)}, and is "
                "left out of their target"
            )
        if kept.sum() < 2:
            raise ValueError(f"{_describe(owner)} has {least} nodes in fewer than two networks")
        width = np.flatnonzero(counts[kept].any(axis=0))[-1] + 1
        statistic = DegreeDistribution(owner[0], mode=owner[1], proportions=True)
        targets[statistic] = predictive(counts[kept, :width] / nodes[kept, None], terms.among(kept))
    if observed.cross_share is not None:
        empty = np.isnan(observed.cross_share)
        if empty.any():
            notes.append(f"{empty.sum()} networks with no edges have no share between groups")
        shares = observed.cross_share[usable & ~empty, None]
        targets[CrossGroupEdges(proportions=True)] = predictive(
            shares, terms.among(usable & ~empty)
        )
    report("data", notes)
    return targets
