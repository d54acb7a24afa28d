"""Small models, each with its exact law worked out apart from the package."""

from dataclasses import dataclass

import numpy as np
from enumeration import world
from scipy import stats

import ccmnet_py as ccm
from ccmnet_py import CCM, Population

CASES = {}


@dataclass
class Case:
    model: CCM
    law: object


def case(mcmc=None, size=20_000):
    """`mcmc` says whether that method is exact or approximate, or None if it is refused."""

    def register(function):
        function.mcmc, function.size = mcmc, size
        CASES[function.__name__] = function
        return function

    return register


def dirmult(alpha):
    return lambda *counts: stats.dirichlet_multinomial.pmf(counts, alpha, sum(counts))


def poisson(*means):
    return lambda *counts: stats.poisson.pmf(counts, means).prod()


def product(first, width, second):
    return lambda *values: first(*values[:width]) * second(*values[width:])


def flat(*_):
    return 1


def _edges(target, density, statistic=None, scale=1):
    w = world(5)
    return Case(CCM(5, {statistic or ccm.Edges(): target}), w.law(w.edges / scale, density))


for name, arguments in {
    "edges_poisson": (ccm.Poisson(4), stats.poisson(4).pmf),
    "edges_normal": (ccm.Normal(8.5, variance=0.5), stats.norm(8.5, 0.5**0.5).pdf),
    "edges_lognormal": (ccm.LogNormal(1, variance=0.25), stats.lognorm(0.5, scale=np.e).pdf),
    "edges_gamma": (ccm.Gamma(3, rate=0.7), stats.gamma(3, scale=1 / 0.7).pdf),
    "edges_uniform": (ccm.Uniform(), flat),
    "edges_uniform_between": (ccm.Uniform(2, 4.5), lambda m: 2 <= m <= 4),
    "edges_categorical": (ccm.Categorical([1, 2, 0.5]), lambda m: [1, 2, 0.5, 0][min(int(m), 3)]),
    "edges_scipy": (stats.nbinom(3, 0.4), stats.nbinom(3, 0.4).pmf),
    "edges_scipy_new_style": (stats.Normal(mu=3, sigma=2), stats.norm(3, 2).pdf),
    "edges_t": (ccm.MultivariateT([4], [[2]], 3), stats.t(3, 4, 2**0.5).pdf),
    "edges_log_density": (ccm.LogDensity(lambda m: -abs(m - 6)), stats.laplace(6).pdf),
    "edges_beta_binomial": (ccm.BetaBinomial(0.5, 2), stats.betabinom(10, 0.5, 2).pmf),
    "density_beta": (ccm.Beta(2, 3), stats.beta(2, 3).pdf, ccm.Density(), 10),
    "density_normal": (ccm.Normal(0.3, sd=0.2), stats.norm(0.3, 0.2).pdf, ccm.Density(), 10),
}.items():
    CASES[name] = lambda arguments=arguments: _edges(*arguments)
    CASES[name].mcmc, CASES[name].size = "exact", 20_000


@case()
def edges_empirical():
    return _edges(ccm.Empirical([2, 2, 7, 40]), lambda m: {2: 2, 7: 1}.get(m, 0))


@case()
def edges_under_a_limit():
    w = world(6)
    model = CCM(Population(6, max_degree=2), {ccm.Edges(): ccm.Poisson(5)})
    return Case(model, w.law(w.edges, poisson(5), w.at_most(2)))


def _degrees(n, largest, target, density, **options):
    w = world(n)
    model = CCM(n, {ccm.DegreeDistribution(**options): target})
    return Case(model, w.law(w.degree_counts(largest), density, w.at_most(largest)))


@case("approximate")
def degrees_dirmult():
    return _degrees(5, 4, ccm.DirichletMultinomial([1, 2, 0.5, 3, 2]), dirmult([1, 2, 0.5, 3, 2]))


@case("approximate", 60_000)
def degrees_dirmult_seven_nodes():
    return _degrees(7, 2, ccm.DirichletMultinomial([2, 3, 4]), dirmult([2, 3, 4]))


@case("approximate")
def degrees_poisson():
    return _degrees(6, 2, ccm.Poisson([1, 2, 4]), poisson(1, 2, 4))


_SHARES = np.array([0.1, 0.3, 0.4, 0.2])
_MULTINOMIAL = 5 * (np.diag(_SHARES) - np.outer(_SHARES, _SHARES))


@case("approximate")
def degrees_singular_normal():
    law = stats.multivariate_normal(5 * _SHARES, _MULTINOMIAL, allow_singular=True)
    return _degrees(5, 3, ccm.MultivariateNormal(5 * _SHARES, _MULTINOMIAL), lambda *x: law.pdf(x))


@case("approximate")
def degrees_singular_t_on_proportions():
    law = stats.multivariate_t(_SHARES[:3], _MULTINOMIAL[:3, :3] / 25, df=3)
    target = ccm.MultivariateT(_SHARES, _MULTINOMIAL / 25, 3)
    return _degrees(5, 3, target, lambda *x: law.pdf(np.array(x[:3]) / 5), proportions=True)


@case()
def degrees_held_by_a_singular_normal():
    covariance = [[0, 0, 0, 0], [0, 2, -1, -1], [0, -1, 2, -1], [0, -1, -1, 2]]
    law = stats.multivariate_normal([1, 2, 2, 1], covariance, allow_singular=True)
    return _degrees(6, 3, ccm.MultivariateNormal([1, 2, 2, 1], covariance), lambda *x: law.pdf(x))


@case()
def degrees_empirical():
    rows = {(0, 2, 2, 2): 1, (1, 2, 3, 0): 3, (4, 0, 0, 2): 5}
    target = ccm.Empirical(list(rows), list(rows.values()))
    return _degrees(6, 3, target, lambda *x: rows.get(x, 0))


@case("approximate")
def degrees_log_density():
    target = ccm.LogDensity(lambda x: -abs(x[1] - x[2]))
    return _degrees(5, 3, target, lambda *x: np.exp(-abs(x[1] - x[2])), max_degree=3)


@case("approximate")
def degrees_with_edges():
    w = world(5)
    targets = {ccm.DegreeDistribution(max_degree=3): ccm.Uniform(), ccm.Edges(): ccm.Poisson(3)}
    law = w.law([w.edges, w.degree_counts(3)], product(poisson(3), 1, flat), w.at_most(3))
    return Case(CCM(5, targets), law)
