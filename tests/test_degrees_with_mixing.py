"""Degrees with mixing, and formulas as the keys of targets, against exact enumeration."""

import itertools

import numpy as np
import pytest
from cases import dirmult, flat, poisson, product
from enumeration import world

import ccmnet_py as ccm
from ccmnet_py import CCM, Population
from ccmnet_py._ccm.direct import Direct
from ccmnet_py._ccm.families import DegreesWithMixing

# On so few nodes, many values that pass every quick test have no network.
pytestmark = pytest.mark.filterwarnings("ignore:.*were redrawn:ccmnet_py.SamplingWarning")

ABC = ["aa", "ab", "bb", "ac", "bc", "cc"]


@pytest.fixture(params=["with restarts", "by the chain alone"])
def either_way(request, monkeypatch):
    monkeypatch.setattr(Direct, "use_exact_fills", request.param == "with restarts")


def _class_of(sizes, groups, edges, by_group):
    """The model that holds a network's degrees and mixing, and its law."""
    w, labels = world(*sizes), np.array(list(groups))
    network = ccm.Network.from_edges(edges, sizes if len(sizes) == 2 else sizes[0])
    mode = np.repeat([1, 2][: len(sizes)], sizes)
    targets, values = {ccm.Mixing(): ccm.Fixed(ccm.Mixing().of(network, labels).to_numpy())}, []
    for m, label in {
        (m, g if by_group else None) for m, g in zip(mode.tolist(), groups, strict=True)
    }:
        own = (mode == m) & ((labels == label) | (label is None))
        statistic = ccm.DegreeDistribution(label, mode=m if len(sizes) == 2 else None)
        targets[statistic] = ccm.Fixed(np.bincount(network.degrees[own]))
        values.append(np.sort(w.degrees[:, own], axis=1))
    pairs = itertools.combinations_with_replacement(sorted(set(groups)), 2)
    values = np.hstack([*values, w.mixing(labels, pairs)])
    inside = (values == values[sum(w.bit[u, v] for u, v in edges)]).all(axis=1)
    model = CCM(Population(network.sizes, groups=labels), targets)
    return model, w.law(w.edges, flat, inside)


_TWO_MODE = [(0, 4), (0, 5), (0, 6), (1, 4), (2, 5), (2, 7), (3, 4)]
_CLASSES = {
    "three groups": ((6,), "aabbcc", [(0, 2), (0, 3), (0, 4), (1, 5), (2, 4), (3, 5), (2, 3)]),
    "dense": ((6,), "aaabbc", [*itertools.combinations(range(1, 5), 2), (0, 1), (0, 5), (4, 5)]),
    "no two degrees can be traded": ((6,), "aaabbb", [(0, 3), (0, 4), (0, 5)]),
    "deals of unequal weight": ((6,), "aaabbb", [(0, 1), (0, 2), (0, 3), (1, 4), (3, 4), (4, 5)]),
    "two modes": ((4, 4), "aabbccdd", _TWO_MODE),
}


@pytest.mark.parametrize("by_group", [False, True])
@pytest.mark.parametrize("name", _CLASSES)
def test_one_class_is_filled_uniformly(name, by_group, either_way):
    model, law = _class_of(*_CLASSES[name], by_group)
    assert isinstance(model._plan.family, DegreesWithMixing)
    sample = model.sample(1500, seed=1)
    assert sample.diagnostics["unreached"] == sample.diagnostics["watched_fills"] == 0
    law.check(sample)


def test_formulas_on_three_levels(either_way):
    w, level, means = world(6), list("abcabc"), [0.5, 1, 0.5, 1, 2, 0.5]
    targets = {
        "degreedist": ccm.DirichletMultinomial([1, 2, 2, 1]),
        'nodemix("level")': ccm.Poisson(means),
    }
    model = CCM(Population(6, attributes={"level": level}), targets)
    assert model._plan.complete
    sample = model.sample(4000, seed=1)
    assert list(sample.stats)[4:6] == ["mix.level.a.a", "mix.level.a.b"]
    assert list(sample.networks[0].nodes) == ["level"]
    density = product(dirmult([1, 2, 2, 1]), 4, poisson(*means))
    w.law([w.degree_counts(3), w.mixing(level, ABC)], density, w.at_most(3)).check(sample)


def test_other_terms_on_the_same_attribute_are_tied():
    w, level = world(5), list("abcab")
    targets = {
        'nodemix("level")': ccm.Uniform(),
        'edges + nodematch("level") + nodefactor("level")': ccm.Poisson([4, 1, 3, 2]),
    }
    model = CCM(Population(5, attributes={"level": level}), targets)
    sample = model.sample(10_000, seed=1)
    assert sample.diagnostics["exact"]
    ends = [w.degrees[:, np.array(level) == label].sum(axis=1) for label in "bc"]
    matches = w.mixing(level, ["aa", "bb"]).sum(axis=1)
    values = [w.edges, matches, *ends, w.mixing(level, ABC)]
    w.law(values, product(poisson(4, 1, 3, 2), 4, flat)).check(sample)


def _gwesp(w, decay):
    weights = np.exp(decay) * (1 - (1 - np.exp(-decay)) ** (w.matrices @ w.matrices))
    return (weights * w.matrices).sum(axis=(1, 2)) / 2


def test_a_real_valued_term_is_rounded(either_way):
    w = world(5)
    targets = {"edges": ccm.Fixed(7), "gwesp(0.7, fixed = TRUE)": ccm.Poisson(7)}
    law = w.law(np.floor(_gwesp(w, 0.7) + 0.5), poisson(7), w.edges == 7)
    law.check(CCM(5, targets).sample(1000, seed=1))


def test_a_signed_real_term_with_degrees_and_mixing(either_way):
    w, level, x = world(5), list("aabbb"), np.sin(np.arange(1, 6)) - 0.2
    targets = {
        "degreedist": ccm.Fixed([0, 1, 3, 1]),
        'nodemix("level")': ccm.Fixed([1, 2, 2]),
        'nodecov("x")': ccm.Fixed(-1.2),
    }
    model = CCM(Population(5, attributes={"level": level, "x": x}), targets)
    values = np.column_stack(
        [w.degree_counts(3), w.mixing(level, ABC[:3]), np.round(w.degrees @ x)]
    )
    inside = (values == [0, 1, 3, 1, 1, 2, 2, -1]).all(axis=1)
    w.law(w.edges, flat, inside).check(model.sample(1000, seed=1))


def test_its_ergm_has_the_terms_as_written(tmp_path):
    nodes = Population(30, attributes={"level": list("ab") * 15, "x": np.sqrt(np.arange(30))})
    targets = {'nodemix("level")': ccm.Fixed([10, 15, 12]), 'nodecov("x")': ccm.Fixed(270)}
    model = CCM(nodes, targets)
    fit = model.fit_ergm()
    assert fit.population is nodes
    assert fit.summary()["target"].tolist() == pytest.approx([10, 15, 12, 270])
    model.sample(3, seed=1).save(tmp_path / "study.ccm")
    assert repr(ccm.load(tmp_path / "study.ccm").model) == repr(model)


@pytest.mark.parametrize("by_group", [False, True])
def test_the_class_of_a_segregated_network_is_never_refused(by_group):
    rng = np.random.default_rng(1)
    group = np.repeat(range(6), [120, 100, 80, 60, 12, 2])
    appeal = rng.gamma(2, 0.5, len(group)) * (1 + group / 3)
    chance = np.outer(appeal, appeal) * np.where(group[:, None] == group, 0.04, 0.002)
    edges = np.argwhere(np.triu(rng.random(chance.shape) < chance, 1))
    network = ccm.Network.from_edges(edges, len(group))
    degrees = [ccm.DegreeDistribution(g) for g in (range(6) if by_group else [None])]
    targets = {s: ccm.Fixed(s.of(network, group).to_numpy()) for s in (*degrees, ccm.Mixing())}
    sample = CCM(Population(len(group), groups=group), targets).sample(10, seed=1)
    assert sample.diagnostics["switched_fills"] == 10
    assert sample.diagnostics["unreached"] == 0
