"""Bad input is refused before sampling, and the message names the cause."""

import numpy as np
import pytest
from scipy import stats

import ccmnet_py as ccm
from ccmnet_py import CCM, DegreeDistribution, DegreeMixing, Edges, Fixed, Poisson, Population

GROUPED = Population(10, groups={"a": 4, "b": 6})
STAR = ccm.Network.from_edges([(0, 1), (0, 2), (0, 3)], 10)


def edges(target, n=10):
    return CCM(n, {Edges(): target})


def degrees(target, n=10):
    return CCM(n, {DegreeDistribution(): target})


BAD = {
    r"mean\[1\] is nan": lambda: Poisson([1, np.nan]),
    r"alpha must be zero or more, but alpha\[2\] is -1": lambda: ccm.DirichletMultinomial(
        [1, 2, -1]
    ),
    "variance must be positive": lambda: ccm.Normal(3, variance=-1),
    "either sd or variance": lambda: ccm.Normal(3),
    "must hold numbers": lambda: Poisson("many"),
    "is empty": lambda: Poisson([]),
    "differ in length": lambda: ccm.Normal([1, 2], sd=[1, 2, 3]),
    "has 1 entry, but .* has 2": lambda: edges(Poisson([1, 2])),
    "must be 2 by 2": lambda: ccm.MultivariateNormal([1, 2], np.eye(3)),
    "not positive semi-definite": lambda: ccm.MultivariateNormal([1, 2], [[1, 2], [2, 1]]),
    "not symmetric": lambda: ccm.MultivariateNormal([1, 2], [[1, 0], [0.5, 1]]),
    "df must be positive": lambda: ccm.MultivariateT([1], [[1]], 0),
    "whole numbers cannot follow": lambda: degrees(
        ccm.MultivariateNormal([5, 5], np.outer([1, np.pi], [1, np.pi]))
    ),
    "not valid": lambda: edges(stats.norm(0, -1)),
    "is not a target; give": lambda: edges(stats.multivariate_normal([0, 0])),
    "wrap a log-density": lambda: edges(lambda m: 0),
    "use Fixed": lambda: edges(5),
    "with their brackets": lambda: CCM(5, {Edges: Poisson(1)}),
    "log-density is nan": lambda: edges(ccm.LogDensity(lambda m: np.nan)),
    "infinite density at density = 0": lambda: CCM(9, {ccm.Density(): ccm.Beta(0.5, 3)}),
    "is a proportion": lambda: CCM(9, {ccm.Density(): Poisson(0.3)}),
    "is a count": lambda: edges(ccm.Beta(2, 3)),
    "edges lies between 0 and 45": lambda: edges(Poisson(5000)),
    "no network realises a mean of 900": lambda: edges(ccm.MultivariateNormal([900], [[4]])),
    "no network realises any": lambda: edges(ccm.LogDensity(lambda m: -np.inf)),
    "edges = 2.5": lambda: edges(Fixed(2.5)),
    "must sum to their number, 10": lambda: degrees(Fixed([1, 2, 3])),
    "which is even": lambda: degrees(Fixed([9, 1])),
    "Erdős-Gallai condition fails at k = 1": lambda: degrees(Fixed([8, 1, 0, 1])),
    "degree 2 must be 2 times": lambda: CCM(10, {DegreeMixing(): Fixed([0, 1, 0])}),
    "between degrees 2 and 2 do not fit": lambda: CCM(10, {DegreeMixing(): Fixed([0, 0, 2])}),
    "count behind deg0 -2": lambda: CCM(8, {DegreeMixing(): Fixed([2, 4, 0])}),
    r"\[0, 1\] is 2 and \[1, 0\] is 0": lambda: CCM(9, {DegreeMixing(): Fixed([[1, 2], [0, 0]])}),
    "1, 3, 6, 10, ... entries, but its target has 4": lambda: CCM(
        9, {DegreeMixing(): Poisson([1] * 4)}
    ),
    "must sum to their number of edge ends": lambda: CCM(
        10, {DegreeDistribution(): Fixed([6, 4]), Edges(): Fixed(3)}
    ),
    "triangles is at most 1 .*, and not 3": lambda: CCM(
        10, {Edges(): Fixed(4), ccm.Triangles(): Fixed(3)}
    ).sample(5),
    "which no other target fixes": lambda: CCM(
        GROUPED, {ccm.Mixing(proportions=True): ccm.Uniform()}
    ),
    "no triangles": lambda: CCM((3, 3), {ccm.Triangles(): Poisson(1)}),
    "needs nodes in groups": lambda: CCM(9, {ccm.Mixing(): ccm.Uniform()}),
    "unknown group 'c'; the known ones are 'a', 'b'": lambda: CCM(
        GROUPED, {DegreeDistribution("c"): ccm.Uniform()}
    ),
    "groups has 2 labels for 3 nodes": lambda: Population(3, groups=["a", "b"]),
    "print alike": lambda: Population(2, groups=[1, "1"]),
    "n must be a whole number, at least 0": lambda: Population(-1),
    "Gale-Ryser": lambda: Population((2, 2), degrees=([2, 0], [2, 0])),
    "stops at degree 1, but a node has degree 2": lambda: CCM(
        Population(3, degrees=[2, 1, 1]), {DegreeMixing(1): ccm.Uniform()}
    ),
    "unknown method 'gibbs'; the known ones are auto, direct, mcmc": lambda: edges(
        Poisson(3)
    ).sample(1, method="gibbs"),
    "size must be a whole number": lambda: edges(Poisson(3)).sample(0),
    "seed must be": lambda: edges(Poisson(3)).sample(1, seed=-1),
    "workers must be": lambda: edges(Poisson(3)).stream(1, workers=0),
    "burnin is for": lambda: edges(Poisson(3)).sample(1, burnin=5),
    "outside the target's support: node 0 has degree 3": lambda: degrees(Poisson([3, 3, 3])).sample(
        1, start=STAR
    ),
    "outside the target's support: it has edges = 3": lambda: edges(ccm.Uniform(5, 9)).sample(
        1, start=STAR
    ),
    "starting network is <Network: 10": lambda: edges(Poisson(3), 9).sample(1, start=STAR),
    "GB of memory.*give a path": lambda: edges(Poisson(1e6), 10**4).sample(10**7),
    "GB of memory.*fewer nodes": lambda: CCM(
        10**6, {ccm.Density(): ccm.Normal(0.5, sd=1e-9)}
    ).sample(1),
}


@pytest.mark.parametrize("message", BAD)
def test_refused(message):
    with pytest.raises((ValueError, TypeError), match=message):
        BAD[message]()


@pytest.mark.filterwarnings("ignore:.*(small or dense|move it):ccmnet_py.SamplingWarning")
@pytest.mark.parametrize("method", ["direct", "mcmc"])
class TestExtremes:
    @pytest.mark.parametrize("n", [0, 1, 2, (0, 3), (1, 1)])
    @pytest.mark.parametrize("statistic", [Edges(), DegreeDistribution(max_degree=2)])
    def test_almost_no_nodes(self, n, statistic, method):
        if isinstance(n, tuple) and statistic != Edges():
            statistic = DegreeDistribution(mode=2, max_degree=2)
        sample = CCM(n, {statistic: ccm.Uniform()}).sample(60, method=method, seed=1)
        assert {len(g.edges) for g in sample.networks} == ({0, 1} if n in (2, (1, 1)) else {0})
        assert "draws" in repr(sample.summary())

    def test_nearly_complete(self, method):
        sample = edges(ccm.Uniform(4948, 4950), 100).sample(300, method=method, seed=1)
        assert {len(np.unique(g.edges, axis=0)) for g in sample.networks} == {4948, 4949, 4950}

    def test_nearly_complete_degrees(self, method):
        target = ccm.MultivariateNormal([0] * 57 + [5, 15, 40], np.diag([0.01] * 57 + [4, 4, 4]))
        sample = degrees(target, 60).sample(20, method=method, seed=1)
        for row, network in zip(sample.stats.to_numpy(), sample.networks, strict=True):
            assert (np.bincount(network.degrees, minlength=60) == row).all()
            assert network.degrees.min() >= 57


def test_dyads_are_counted_in_64_bits():
    sample = CCM(100_000, {ccm.Density(): ccm.Normal(1e-6, sd=1e-8)}).sample(1, seed=1)
    assert len(sample.networks[0].edges) == pytest.approx(5000, abs=250)
    assert sample.networks[0].edges.max() > 2**16
