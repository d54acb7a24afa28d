"""The engine's counts, whole and kept up move by move, against igraph's."""

import itertools
import warnings
from collections import Counter

import igraph
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ccmnet_py as ccm
from ccmnet_py._ccm.direct import Direct
from ccmnet_py._ccm.plan import Plan
from ccmnet_py._engine.engine import NetworkChains

quick = settings(max_examples=40, deadline=None, derandomize=True, database=None)


@st.composite
def networks(draw, two_mode=None):
    two_mode = draw(st.booleans()) if two_mode is None else two_mode
    sizes = tuple(
        draw(st.integers(3, 7) if two_mode else st.integers(5, 13)) for _ in range(1 + two_mode)
    )
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    pairs = itertools.combinations(range(sum(sizes)), 2)
    dyads = np.array([(u, v) for u, v in pairs if not two_mode or u < sizes[0] <= v])
    chosen = rng.random(len(dyads)) < draw(st.sampled_from([0.15, 0.3, 0.6, 0.9]))
    chosen[0] = True
    groups = rng.choice(list("abc"), sum(sizes))
    groups[0] = "a"
    return ccm.Network.from_edges(dyads[chosen], sizes), groups


def by_igraph(network, groups):
    """Every column that a statistic can have. Absent ones are zero."""
    graph = igraph.Graph(network.n, network.edges.tolist())
    degree = graph.degree()
    values = Counter(f"deg{k}" for k in degree)
    values.update(f"deg{k}_{group}" for k, group in zip(degree, groups, strict=True))
    order = (lambda ends: ends) if network.two_mode else sorted
    for edge in graph.get_edgelist():
        values["mixing[{},{}]".format(*order([groups[v] for v in edge]))] += 1
        values["degree_mixing[{},{}]".format(*order([degree[v] for v in edge]))] += 1
        (a, x), (b, y) = order([(groups[v], degree[v]) for v in edge])
        values[f"degree_mixing[{a}:{x},{b}:{y}]"] += 1
        values["cross_group_edges"] += int(a != b)
    values["edges"] = graph.ecount()
    values["triangles"] = len(graph.list_triangles())
    values["clustering"] = graph.transitivity_undirected()
    values["three_paths"] = (
        graph.count_subisomorphisms_vf2(igraph.Graph.Ring(4, circular=False)) // 2
    )
    values["four_cycles"] = graph.count_subisomorphisms_vf2(igraph.Graph.Ring(4)) // 8
    values["isolates"] = values["deg0"]
    values["concurrent"] = sum(k >= 2 for k in degree)
    values["concurrent_a"] = sum(k >= 2 and g == "a" for k, g in zip(degree, groups, strict=True))
    values["components"] = len(graph.components())
    values["largest_component"] = max(graph.components().sizes())
    return values


def statistics(network):
    cyclic = [] if network.two_mode else [ccm.Triangles(), ccm.Clustering()]
    return [
        *(ccm.Edges(), ccm.DegreeDistribution(), ccm.DegreeDistribution("a"), ccm.Mixing()),
        *(ccm.CrossGroupEdges(), ccm.DegreeMixing(), ccm.DegreeMixing(by_group=True), *cyclic),
        *(ccm.ThreePaths(), ccm.FourCycles(), ccm.Isolates(), ccm.Concurrent()),
        *(ccm.Concurrent("a"), ccm.Components(), ccm.LargestComponent()),
    ]


def agree(values, network, groups):
    expected = by_igraph(network, groups)
    assert values.tolist() == pytest.approx([expected[name] for name in values.index], nan_ok=True)


@quick
@given(networks())
def test_whole_counts(drawn):
    network, groups = drawn
    for statistic in statistics(network):
        agree(statistic.of(network, groups), network, groups)


@quick
@given(networks(), st.integers(0, 3), st.booleans())
def test_counts_kept_up_by_mcmc(drawn, which, fixed):
    network, groups = drawn
    chosen = [ccm.Edges(), ccm.Mixing(), ccm.DegreeMixing(3), ccm.DegreeMixing(2, by_group=True)][
        which
    ]
    if fixed and which:
        chosen = ccm.Mixing() if which == 1 else ccm.DegreeMixing(by_group=which == 3)
    targets = {chosen: ccm.Uniform()}
    if which == 2 and not fixed and not network.two_mode:
        targets[ccm.Triangles()] = ccm.Poisson(1)
    population = ccm.Population(
        network.sizes, groups=groups, degrees=network.degrees if fixed else None
    )
    start = network if fixed else ccm.Network.from_edges([], network.sizes)
    plan = Plan(population, [((s,), t) for s, t in targets.items()], [])
    chains = NetworkChains(plan.engine, plan.ratio(), [start.edges], 1, plan.run())
    batch = chains.draw(3, 0, 300, 0, plan.run())
    for i in range(3):
        agree(plan.table(batch).iloc[i], plan.network(batch, i), groups)


@settings(quick, max_examples=120)
@given(networks(), st.integers(0, 99), st.sampled_from(["edges", "pooled", "fixed"]))
def test_counts_kept_up_by_the_watched_chain(drawn, which, degrees):
    """The chain stops where its own counts say that it is in the class, after many moves."""
    network, groups = drawn
    hard = [s for s in statistics(network)[2:] if s != ccm.Clustering()]
    chosen = hard[which % len(hard)]
    if isinstance(chosen, ccm.DegreeMixing):
        chosen = ccm.Mixing()
    easy = ccm.DegreeDistribution() if degrees == "pooled" and not network.two_mode else ccm.Edges()
    targets = {s: ccm.Fixed(s.of(network, groups)) for s in (easy, chosen)}
    fixed = network.degrees if degrees == "fixed" else None
    model = ccm.CCM(ccm.Population(network.sizes, groups=groups, degrees=fixed), targets)
    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings():
        patch.setattr(Direct, "use_exact_fills", False)
        warnings.simplefilter("ignore", ccm.SamplingWarning)
        sample = model.sample(1, seed=1)
    agree(sample.stats.iloc[0], sample.networks[0], groups)
    agree(sample.stats.iloc[0], network, groups)


@pytest.mark.parametrize("method", ["direct", "mcmc"])
def test_any_statistic_can_be_recorded(method):
    groups = list("abc") * 4
    reach = ccm.CustomStatistic(lambda g: g.to_igraph().average_path_length(), "reach")
    record = [*statistics(ccm.Network.from_edges([], 12)), reach]
    model = ccm.CCM(
        ccm.Population(12, groups=groups), {ccm.Edges(): ccm.Poisson(18)}, record=record
    )
    sample = model.sample(5, method=method, seed=1)
    for (_, row), network in zip(sample.stats.iterrows(), sample.networks, strict=True):
        assert row.pop("reach") == network.to_igraph().average_path_length()
        agree(row, network, groups)


def test_labels_keep_their_order_and_their_type():
    network = ccm.Network.from_edges([(0, 1), (1, 2)], 3)
    assert list(ccm.Mixing().of(network, [10, 2, 2]).items()) == [
        ("mixing[2,2]", 1),
        ("mixing[2,10]", 1),
        ("mixing[10,10]", 0),
    ]
    assert ccm.Mixing().of(network, {"z": 1, "Y": 2}).index[0] == "mixing[z,z]"


@pytest.mark.parametrize(
    ("function", "error", "message"),
    [
        (lambda g: 0.5, ValueError, "whole numbers"),
        (lambda g: None, TypeError, "must return 1 number"),
        (lambda g: [1, 2], TypeError, "must return 1 number"),
        (lambda g: 1 // 0, ZeroDivisionError, "zero"),
    ],
)
def test_a_faulty_python_statistic(function, error, message):
    with pytest.raises(error, match=message):
        ccm.CCM(5, {ccm.CustomStatistic(function, "x"): ccm.Poisson(1)}).sample(1)
