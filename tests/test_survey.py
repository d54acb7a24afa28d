"""Reconciling the reports of men and women."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats
from shared_data import PACKAGED

import ccmnet_py as ccm
from ccmnet_py._survey.likelihood import fit

PATHS = [PACKAGED / f"survey_{name}.csv" for name in ("degrees", "mixing", "population")]


def tables():
    return [pd.read_csv(path, comment="#") for path in PATHS]


@pytest.fixture(scope="module")
def estimate():
    return ccm.estimate_survey(*PATHS)


def test_tables_4_and_5_of_the_paper(estimate):
    published = [
        *(0.34578, 0.50909, 0.07015, 0.03793, 0.00400, 0.01270, 0.00696, 0.01339),
        *(0.37719, 0.56801, 0.04141, 0.01160, 0.00179),
        *(0.33990, 0.60408, 0.04664, 0.00938),
        *(0.35221, 0.62235, 0.02261, 0.00237, 0.00026, 0.00019),
    ]
    assert estimate.degrees.proportion.tolist() == pytest.approx(published, abs=0.0005)
    assert estimate.alpha.to_numpy().ravel() == pytest.approx(
        [4.37022, 0.24061, 0.07106, 1.20931], abs=0.005
    )
    assert estimate.mixing_totals.loc["Black", "White"] == pytest.approx(197_338, rel=1e-4)
    assert estimate.mixing_totals.to_numpy().ravel() == pytest.approx(
        [806_841.8, 197_152.4, 47_595.7, 3_594_920.0], rel=0.002
    )
    prevalence = estimate.concurrency.prevalence.iloc[:4].tolist()
    assert prevalence == pytest.approx([0.1451, 0.0548, 0.056, 0.0254], abs=0.0005)
    assert "Dependence α" in repr(estimate)


def test_kappa_is_the_mean_degree_of_the_line_graph(estimate):
    shares = estimate.degrees.proportion.xs("male").xs("Black")
    law = stats.rv_discrete(values=(shares.index, shares))
    kappa = law.var() / law.mean() + law.mean() - 1
    assert estimate.concurrency.loc[("male", "Black"), "kappa"] == pytest.approx(kappa)


def test_standard_errors_agree_with_a_parametric_bootstrap(estimate):
    reports, fitted, rng, draws = estimate._reports, estimate._fit, np.random.default_rng(1), []
    for _ in range(400):
        degrees = rng.multinomial(reports.degrees.sum(axis=1).astype(int), fitted.shares) * 1.0
        partnerships = rng.poisson(reports.exposure * fitted.totals) * 1.0
        again = fit(replace(reports, degrees=degrees, partnerships=partnerships), "free")
        totals, shares, k = again.totals, again.shares, np.arange(again.shares.shape[1])
        alpha = totals / stats.contingency.expected_freq(totals)
        kappa = shares @ k**2 / (shares @ k) - 1
        draws.append([*alpha.flat, *totals.flat, *shares[:, 2:].sum(axis=1), *shares[:, 0], *kappa])
    stated = [
        *estimate.alpha_se.to_numpy().flat,
        *estimate.mixing_totals_se.to_numpy().flat,
        *estimate.concurrency.prevalence_se[:4],
        *estimate.degrees.se.xs(0, level="degree"),
        *estimate.concurrency.kappa_se[:4],
    ]
    assert np.std(draws, axis=0) == pytest.approx(stated, rel=0.15)


def three_by_two():
    """With an empty cell, a gap in the degrees, a group of one degree, and unequal groups."""
    rows = {
        "ma": [40, 50, 0, 10],
        "mb": [30, 60, 15],
        "mc": [0, 20],
        "fa": [50, 70, 9],
        "fb": [20, 80, 5, 3],
    }
    degrees = [(g[0], g[1], k, n) for g, counts in rows.items() for k, n in enumerate(counts) if n]
    named = {
        "maa": 60,
        "mab": 20,
        "mba": 25,
        "mbb": 65,
        "mca": 20,
        "faa": 55,
        "fab": 22,
        "fac": 11,
        "fba": 30,
        "fbb": 69,
    }
    return (
        pd.DataFrame(degrees, columns=["sex", "group", "degree", "count"]),
        pd.DataFrame(
            [(*key, n) for key, n in named.items()],
            columns=["sex", "group", "partner_group", "count"],
        ),
        pd.DataFrame(
            {"sex": list("mmmff"), "group": list("abcab"), "size": [1000, 1100, 150, 1200, 1000]}
        ),
    )


@pytest.mark.parametrize("form", ["free", "homophily", "independence"])
def test_each_form_against_a_general_optimiser(form):
    degrees, mixing, population = three_by_two()
    sizes = population["size"].to_numpy()
    counts = (
        degrees.pivot_table("count", ["sex", "group"], "degree", fill_value=0)
        .sort_index(ascending=[False, True])
        .to_numpy()
    )
    allowed = (counts > 0) | (np.arange(4) == 0)
    allowed[2, 2] = True
    named = np.array([[115, 50], [47, 134], [31, 0]])
    seen = counts.sum(axis=1) / sizes
    exposure = seen[:3, None] + seen[3:]

    def unpack(logs):
        x = np.exp(logs)
        shares = np.zeros(counts.shape)
        shares[allowed] = x[: allowed.sum()]
        b = x[allowed.sum() :]
        if form == "free":
            return shares, 100 * b.reshape(3, 2)
        return shares, 100 * np.outer(b[:3], [1, b[3]]) * np.where(
            np.eye(3, 2) * (form == "homophily"), b[4], 1
        )

    def loss(x):
        shares, totals = unpack(x)
        return (
            -(
                (counts * np.log(shares + ~allowed)).sum()
                + (named * np.log(totals) - exposure * totals).sum()
            )
            / 1000
        )

    def gaps(x):
        shares, totals = unpack(x)
        margins = np.append(totals.sum(axis=1), totals.sum(axis=0))
        return np.append(shares.sum(axis=1) - 1, shares @ np.arange(4) - margins / sizes)

    start = np.append(
        np.log((counts + 1) / counts.sum(axis=1, keepdims=True))[allowed], np.zeros(6)
    )
    options = {"constraints": {"type": "eq", "fun": gaps}, "options": {"maxiter": 999}}
    best = optimize.minimize(loss, start, bounds=[(-20, 5)] * len(start), tol=1e-13, **options)
    found = ccm.estimate_survey(degrees, mixing, population, form=form)
    assert found.mixing_totals.to_numpy() == pytest.approx(unpack(best.x)[1], abs=0.2)
    assert found.log_likelihood == pytest.approx(-1000 * best.fun, abs=0.01)
    assert np.isfinite(found.alpha_se).all(axis=None)
    if form == "independence":
        assert found.alpha.to_numpy() == pytest.approx(1)
    assert len(found.ccm().sample(3, seed=1).networks) == 3


def test_forms_are_compared_by_likelihood_ratio():
    fits = {form: ccm.estimate_survey(*three_by_two(), form=form) for form in ("free", "homophily")}
    tests = fits["free"].compare_forms()
    assert tests.df.tolist() == [1, 2, 1]
    statistic = 2 * (fits["free"].log_likelihood - fits["homophily"].log_likelihood)
    assert tests.loc[("homophily", "free")].tolist() == pytest.approx(
        [statistic, 1, stats.chi2.sf(statistic, 1)]
    )


def respondents():
    """The same survey as rows of people and of partners, and as counts."""
    rng = np.random.default_rng(1)
    people = pd.DataFrame(
        {
            "id": range(400),
            "sex": ["Male", "Female"] * 200,
            "group": rng.choice(list("ab"), 400),
            "degree": rng.poisson(1, 400),
        }
    )
    partners = pd.DataFrame({"respondent": people.id.repeat(people.degree).to_numpy()})
    partners["partner_group"] = rng.choice(list("ab"), len(partners))
    joined = partners.merge(people, left_on="respondent", right_on="id")
    degrees = people.value_counts(["sex", "group", "degree"]).reset_index()
    mixing = joined.value_counts(["sex", "group", "partner_group"]).reset_index()
    population = pd.DataFrame({"sex": list("mmff"), "group": list("abab"), "size": 5000})
    return people, partners, ccm.estimate_survey(degrees, mixing, population), population


def test_a_row_for_each_respondent_and_partner():
    people, partners, counted, population = respondents()
    for table in (people, people.drop(columns="degree")):
        pd.testing.assert_frame_equal(
            ccm.estimate_survey(table, partners, population).degrees, counted.degrees
        )


def test_missing_values_are_reported_and_do_not_shrink_the_totals():
    people, partners, counted, population = respondents()
    partners.loc[::3, "partner_group"] = None
    people.loc[0, "sex"] = None
    with pytest.warns(
        ccm.DataWarning, match=r"1 rows with no 'sex'.*\d+ partners of unknown group"
    ):
        found = ccm.estimate_survey(people, partners, population)
    assert found.mixing_totals.sum(axis=None) == pytest.approx(
        counted.mixing_totals.sum(axis=None), rel=0.02
    )


@pytest.mark.parametrize(
    ("table", "cell", "value", "message"),
    [
        (0, (2, "count"), -1, "degrees, row 2: 'count' is -1"),
        (0, (2, "degree"), 1, "row 2: this degree is listed twice"),
        (0, (3, "sex"), "1", "the sex '1' is not clear"),
        (1, (1, "partner_group"), "Asian", "row 1: the population has no female group 'Asian'"),
        (2, (0, "size"), 5, "'Black' has 820 respondents"),
    ],
)
def test_a_bad_cell_is_named(table, cell, value, message):
    given = tables()
    given[table].loc[cell] = value
    with pytest.raises(ValueError, match=message):
        ccm.estimate_survey(*given)


def test_the_model_of_a_small_population_has_the_estimate_s_means(estimate):
    sample = estimate.ccm(scale=1e-4).sample(2000, seed=1)
    assert sample.model.population.sizes == (627, 678)
    sizes = np.repeat([101, 526, 118, 560], [8, 5, 4, 6])
    means = np.append(estimate.degrees.proportion * sizes, estimate.mixing_totals * 1e-4)
    varying = sample.stats.loc[:, sample.stats.std() > 0]
    assert (abs(varying.mean() - means) / varying.std()).max() < 0.2


def test_the_model_of_a_large_population_has_the_estimate_s_uncertainty(estimate):
    drawn = estimate.ccm(scale=0.05).sample_target(2000, seed=1).filter(like="mixing") / 0.05
    assert drawn.mean().tolist() == pytest.approx(
        estimate.mixing_totals.to_numpy().ravel(), rel=0.01
    )
    assert drawn.std().tolist() == pytest.approx(
        estimate.mixing_totals_se.to_numpy().ravel(), rel=0.1
    )


def test_other_columns_of_partners_are_not_counts_and_sexes_must_fit():
    people, partners, counted, population = respondents()
    found = ccm.estimate_survey(people.drop(columns="degree"), partners.assign(n=2), population)
    pd.testing.assert_frame_equal(found.mixing_totals, counted.mixing_totals)
    with pytest.raises(ValueError, match="the partners are of one sex"):
        ccm.estimate_survey(people, partners.assign(partner_sex="male"), population)
