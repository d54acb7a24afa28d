import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from shared_data import PACKAGED
from statsmodels.formula.api import ols

import ccmnet_py as ccm
from ccmnet_py import posterior


def test_degrees_may_come_as_counts_a_series_or_a_network():
    network = ccm.Network.from_edges([(0, 1), (0, 2), (0, 3)], 5)
    for counts in (
        [1, 3, 0, 1],
        pd.Series(network.degrees).value_counts(),
        network,
        network.to_igraph(),
    ):
        assert posterior.dirichlet_multinomial(counts, 0.5).alpha.tolist() == [1.5, 3.5, 0.5, 1.5]
    assert posterior.dirichlet_multinomial([1, 3], 1, max_degree=2).alpha.tolist() == [2, 4, 1]
    with pytest.raises(ValueError, match="degree 3 was observed"):
        posterior.dirichlet_multinomial(network, max_degree=2)


@pytest.mark.parametrize(
    ("predictive", "law", "scale"),
    [
        (posterior.beta, stats.beta(31, 407), 1),
        (posterior.beta_binomial, stats.betabinom(780, 31, 407), 780),
    ],
)
def test_density(predictive, law, scale):
    model = ccm.CCM(40, {ccm.Density(): predictive(30, 435, prior=(1, 2))})
    density = model.sample_target(40_000, seed=1)["density"] * scale
    assert density.mean() == pytest.approx(law.mean(), abs=0.02 * law.std())
    assert density.std() == pytest.approx(law.std(), rel=0.02)


def law_of(model):
    """The model's tabulated target: values, and their probabilities."""
    values, weights = model._reference
    return values.to_numpy(), weights


class TestSeveralNetworks:
    rng = np.random.default_rng(1)
    rows = rng.multivariate_normal([30, 50, 40], [[9, 3, 0], [3, 16, -4], [0, -4, 9]], 8)
    population = ccm.Population(40, groups={"a": 20, "b": 20})

    def test_draws_agree_with_composing_the_posterior(self):
        mean, weight, scale, df = np.array([35, 45, 45]), 2, np.diag([4.0, 5, 6]), 6
        size, centre, rng = 40_000, self.rows.mean(axis=0), np.random.default_rng(2)
        spread = scale + 7 * np.cov(self.rows.T) + 16 / 10 * np.outer(centre - mean, centre - mean)
        roots = np.linalg.cholesky(stats.invwishart(df + 8, spread).rvs(size, random_state=rng))
        noise = (roots @ rng.normal(size=(size, 3, 2))) @ [10**-0.5, 1]
        composed = (weight * mean + 8 * centre) / 10 + noise
        target = posterior.normal_inverse_wishart(
            self.rows, mean=mean, weight=weight, scale=scale, df=df
        )
        drawn = ccm.CCM(self.population, {ccm.Mixing(): target}).sample_target(20_000, seed=1)
        assert drawn.mean().tolist() == pytest.approx(composed.mean(axis=0), abs=0.15)
        assert drawn.cov().to_numpy() == pytest.approx(np.cov(composed.T), abs=1.2)

    def test_the_scalar_density_agrees_with_integrating_the_posterior(self):
        observed = np.array([20, 26, 23, 31.0])
        target = posterior.normal_inverse_gamma(observed, mean=22, weight=1.5, shape=2, scale=10)
        values, weights = law_of(ccm.CCM(11, {ccm.Edges(): target}))

        def joint(variance, new):
            """The new value and the data are normal, given the variance."""
            covariance = variance * (np.eye(5) + 1 / 1.5)
            prior = stats.invgamma.pdf(variance, 2, scale=10)
            return prior * stats.multivariate_normal.pdf([*observed, new], [22] * 5, covariance)

        grid = np.geomspace(0.5, 1e4, 120)
        picked = [10, 20, 24, 35, 50]
        density = np.array(
            [np.trapezoid([joint(v, m) * v for v in grid], np.log(grid)) for m in picked]
        )
        assert values[picked, 0].tolist() == picked
        assert weights[picked] / weights[24] == pytest.approx(density / density[2], rel=1e-4)

    def test_the_density_of_proportions_is_that_of_all_but_the_last(self):
        shares = np.random.default_rng(3).dirichlet([8, 12, 10], 6)
        target = posterior.normal_inverse_wishart(np.insert(shares, 2, 0, axis=1))
        values, weights = law_of(ccm.CCM(20, {ccm.DegreeDistribution(proportions=True): target}))
        variance = shares.var(axis=0, ddof=1)
        prior = np.diag(variance) - np.outer(variance, variance) / variance.sum()
        spread = (prior + 5 * np.cov(shares.T))[:2, :2]
        density = stats.multivariate_t(shares.mean(axis=0)[:2], spread * (7 / 6) / 8, df=8).pdf(
            values[:, :2]
        )
        assert not values[:, 2].any()
        assert weights == pytest.approx(density / density.sum())

    def test_with_no_prior_a_regression_gives_the_usual_prediction_interval(self):
        table = pd.DataFrame({"y": self.rows[:, 0], "x": self.rows[:, 1], "kind": list("uuvvuvuv")})
        at, formula = {"x": 55, "kind": "v"}, "np.log(x) + kind"
        target = posterior.normal_inverse_gamma(
            table.y, shape=0, scale=0, formula=formula, covariates=table, at=at
        )
        expected = (
            ols(f"y ~ {formula}", table).fit().get_prediction(pd.DataFrame([at])).conf_int(obs=True)
        )
        interval = stats.t.interval(0.95, target.df, target.location[0], target.scale[0, 0] ** 0.5)
        assert interval == pytest.approx(expected[0])
        with pytest.raises(ValueError, match="is a category new"):
            posterior.normal_inverse_gamma(table.y, covariates=table, at={"kind": "w"})

    def test_networks_of_different_sizes_and_their_table_give_the_same_targets(self):
        record = [ccm.DegreeDistribution(label, max_degree=12) for label in "ab"] + [
            ccm.CrossGroupEdges()
        ]
        samples = [
            ccm.CCM(
                ccm.Population(n, groups={"a": 15, "b": n - 15}),
                {ccm.Edges(): ccm.Fixed(n)},
                record=record,
            ).sample(1, seed=n)
            for n in (30, 40, 55, 70)
        ]
        table = pd.concat([sample.stats for sample in samples]).assign(size=[30, 40, 55, 70])
        for options in ({}, {"covariates": table, "at": {"size": 50}}):
            first = posterior.from_networks([sample.g[0] for sample in samples], **options)
            second = posterior.from_networks(table, **options)
            assert list(first) == list(second)
            assert list(first)[2] == ccm.CrossGroupEdges(proportions=True)
            for statistic, target in first.items():
                assert target.location == pytest.approx(second[statistic].location)
                assert target.scale == pytest.approx(second[statistic].scale)


class TestSection6:
    def targets(self, table):
        with pytest.warns(ccm.DataWarning, match="network 25 .* under 10 nodes of group 'female'"):
            return posterior.from_networks(table)

    def test_the_whole_model(self):
        population = ccm.Population(1000, groups={"male": 500, "female": 500})
        model = ccm.CCM(population, self.targets(PACKAGED / "add_health_summaries.csv"))
        with pytest.warns(ccm.SamplingWarning, match="no count can be negative"):
            sample = model.sample(40, seed=1)
        assert sample.stats.filter(like="_female").sum(axis=1).tolist() == pytest.approx([1] * 40)
        schools = pd.read_csv(PACKAGED / "add_health_summaries.csv", comment="#")
        shares = (schools.cross_sex_edges / schools.edges)[schools.females >= 10]
        error = sample.stats["cross_group_share"].mean() - shares.mean()
        assert abs(error) < 4 * shares.std() / 40**0.5

    def test_a_small_version_against_rejection_sampling(self):
        """Degrees are cut into four bands, on 30 boys and 30 girls."""
        schools = pd.read_csv(PACKAGED / "add_health_summaries.csv", comment="#")
        table = schools[["edges", "cross_sex_edges"]].copy()
        for sex, band in itertools.product(("male", "female"), range(4)):
            degrees = range(4 * band, 4 * band + 4 if band < 3 else 39)
            table[f"{sex}_deg{band}"] = schools[[f"{sex}_deg{k}" for k in degrees]].sum(axis=1)
        targets = self.targets(table)
        *by_sex, share = targets.values()
        rng, size, parts = np.random.default_rng(1), 600_000, []
        grid = np.array(
            [
                (*row, 30 - sum(row))
                for row in itertools.product(range(31), repeat=3)
                if sum(row) <= 30
            ]
        )
        for target in by_sex:
            density = stats.multivariate_t(
                target.location[:3], target.scale[:3, :3], df=target.df
            ).pdf(grid[:, :3] / 30)
            parts.append(grid[rng.choice(len(grid), size, p=density / density.sum())])
        boys, girls = (part @ np.arange(4) for part in parts)
        across = rng.integers(0, 91, size)
        possible = (
            (across <= np.minimum(boys, girls))
            & ((boys - across) % 2 == 0)
            & ((girls - across) % 2 == 0)
        )
        shares = across / np.maximum(boys + girls, 1) * 2
        law = stats.t(share.df, share.location[0], share.scale[0, 0] ** 0.5)
        kept = possible & (rng.random(size) < law.pdf(shares) / law.pdf(share.location[0]))
        expected = np.column_stack([parts[0] / 30, parts[1] / 30, shares])[kept]

        model = ccm.CCM(
            ccm.Population(60, groups={"male": 30, "female": 30}), targets, shares="joint"
        )
        drawn = model.sample(6000, seed=1).stats.to_numpy()
        assert len(expected) > 5000
        assert (stats.ks_2samp(drawn.round(9), expected.round(9)).pvalue > 1e-4).all()


class TestASampleOfNodes:
    table = pd.DataFrame(
        {"degree": [0, 1, 1, 2, 1, 3], "sex": list("fffmmm"), "w": [1, 1, 2, 5, 5, 5]}
    )

    def test_by_group_with_weights(self):
        targets = posterior.from_sample(self.table, group="sex", weight="w", prior=0.5)
        kish = 4**2 / 6
        assert targets[ccm.DegreeDistribution("f")].alpha == pytest.approx(
            [0.5 + kish / 4, 0.5 + 3 * kish / 4, 0.5, 0.5]
        )
        assert targets[ccm.DegreeDistribution("m")].alpha.tolist() == [0.5, 1.5, 1.5, 1.5]

    def test_the_design_based_covariance_is_unbiased_without_replacement(self):
        population = np.array([0, 0, 1, 1, 1, 2, 2, 2])
        found = [
            posterior.horvitz_thompson(np.array(drawn), 8).popitem()[1]
            for drawn in itertools.combinations(population, 6)
        ]
        law = stats.multivariate_hypergeom(np.bincount(population), 6)
        assert np.mean([target.mean for target in found], axis=0) == pytest.approx(law.mean() / 6)
        assert np.mean([target.covariance for target in found], axis=0) == pytest.approx(
            law.cov() / 36
        )

    def test_weighted_estimates_cover_their_sampling_variance(self):
        rng = np.random.default_rng(1)
        degrees, chance = rng.integers(3, size=20_000), rng.choice([0.005, 0.02], 20_000)
        found = []
        for _ in range(400):
            drawn = rng.random(20_000) < chance
            table = pd.DataFrame({"degree": degrees[drawn], "weight": 1 / chance[drawn]})
            found.append(posterior.horvitz_thompson(table, 20_000).popitem()[1])
        stated = np.sqrt(np.mean([np.diag(target.covariance) for target in found], axis=0))
        assert np.std([target.mean for target in found], axis=0) == pytest.approx(stated, rel=0.12)

    def test_a_census_leaves_no_uncertainty(self):
        population = ccm.Population(6, groups=self.table.sex)
        targets = posterior.horvitz_thompson(self.table, population, group="sex")
        assert (
            not ccm.CCM(population, targets).sample(5, seed=1).stats.diff().iloc[1:].any(axis=None)
        )
        with pytest.raises(ValueError, match="from 2 up to all 4"):
            posterior.horvitz_thompson(self.table, 4)
