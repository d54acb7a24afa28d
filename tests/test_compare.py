import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats
from statsmodels.stats.multitest import multipletests

import ccmnet_py as ccm
from ccmnet_py._results.equality import Thinned, allowing_for_correlation, same_mean, thin

MODEL = ccm.CCM(30, {ccm.Edges(): ccm.Poisson(40)})


@pytest.fixture(scope="module")
def comparison():
    narrow = ccm.CCM(30, {ccm.Edges(): ccm.Normal(40, sd=1)})
    samples = {"wide": MODEL.sample(300, seed=1), "$narrow": narrow.sample(300, seed=1)}
    return ccm.compare(samples, samples["wide"].g[0], max_networks=20), samples["wide"].g[0]


def test_the_table_has_igraph_s_measures_and_the_observed_network(comparison):
    found, graph = comparison
    observed = found.table["mean"].xs("Observed", level="sample")
    assert observed["edges"] == graph.ecount()
    assert observed["max_betweenness"] == max(graph.betweenness())
    assert observed["2_stars"] == sum(k * (k - 1) / 2 for k in graph.degree())
    assert found.values["wide"].iloc[0].to_dict() == pytest.approx(observed.to_dict())
    assert found.tests.p_adjusted["edges"].item() < 1e-6
    holm = multipletests(found.tests.p_value, method="holm")[1]
    assert found.tests.p_adjusted.to_numpy() == pytest.approx(holm)
    assert "diameter" in repr(found)


@pytest.mark.parametrize("kind", ["hist", "density", "cdf", "box", "interval"])
def test_plots(comparison, kind):
    figure = comparison[0].plot(["edges", "diameter"], kind)
    figure.canvas.draw()
    assert [axes.get_xlabel() for axes in figure.axes] == ["edges", "diameter"]


@pytest.mark.filterwarnings("ignore:.*too few to test:ccmnet_py.SamplingWarning")
def test_ties_autocorrelation_and_many_tests_keep_the_level():
    rng = np.random.default_rng(1)

    def sticky():
        noise = pd.DataFrame(rng.normal(size=(700, 4)), columns=list("abcd"))
        stats = (5 * noise.ewm(alpha=0.15).mean()).round()[100:].reset_index(drop=True)
        return ccm.Sample(stats, [], model=None, method="mcmc", seed=0)

    least = [
        ccm.compare([sticky(), sticky()], measures=[]).tests.p_adjusted.min() for _ in range(100)
    ]
    assert np.isnan(least).sum() < 10
    assert np.mean(np.array(least) < 0.05) <= 0.11


def test_a_few_values_that_do_not_overlap_are_no_proof():
    samples = [_of({"x": x}) for x in ([1, 2, 3], [4, 5, 6])]
    assert ccm.compare(samples, measures=[]).tests.p_value.item() == pytest.approx(0.1, abs=0.01)


def test_the_observed_network_keeps_its_own_groups_and_stays_in_view():
    model = ccm.CCM(
        ccm.Population(40, groups={"a": 20, "b": 20}), {ccm.Mixing(): ccm.Poisson([2, 2, 2])}
    )
    nodes = pd.DataFrame({"group": list("ab") * 20})
    observed = ccm.Network.from_edges([(i, i + 2) for i in range(37)], 40, nodes=nodes)
    found = ccm.compare([model.sample(9, seed=1)], observed, measures=[])
    assert found.observed.tolist() == [19, 0, 18]
    assert found.plot("mixing[a,a]", "cdf").axes[0].get_xlim()[1] > 19


def test_draws_that_are_worth_too_few_get_no_test():
    rules = ccm.KretzschmarMorris(50, 50)
    samples = {"path": rules.trajectory(100, seed=1), "free": rules.sample(100, seed=2)}
    with pytest.warns(ccm.SamplingWarning, match="path are so correlated"):
        found = ccm.compare(samples, statistics=[ccm.DegreeDistribution()], measures=[])
    assert found.tests.p_value.isna().all()
    assert set(found.against("free").represented) == {"not tested"}
    with pytest.raises(ValueError, match="needs independent ones"):
        ccm.convert_to_ccm(samples["path"], ccm.Edges())


def test_shares_are_not_set_against_counts():
    rows = np.array([[20, 20, 20], [18, 22, 20], [22, 20, 18]])
    samples = {
        "shares": ccm.CCM(60, {ccm.DegreeDistribution(proportions=True): ccm.Empirical(rows / 60)}),
        "counts": ccm.CCM(60, {ccm.DegreeDistribution(): ccm.Empirical(rows)}),
    }
    samples = {label: model.sample(100, seed=1) for label, model in samples.items()}
    with pytest.raises(ValueError, match="deg0 is a share in shares and a count in counts"):
        ccm.compare(samples, measures=[])
    observed = samples["shares"].networks[0]
    found = ccm.compare(samples, observed, statistics=[ccm.DegreeDistribution()], measures=[])
    assert not found.differing()
    assert found.observed["deg0"] >= 18
    assert found.plot("deg0").axes[0].get_xlim()[0] > 10


def test_the_target_s_cdf_sums_its_ties():
    targets = {(ccm.Edges(), ccm.Isolates()): ccm.Empirical([[5, 0], [5, 1], [5, 2], [6, 0]])}
    found = ccm.compare([ccm.CCM(7, targets).sample(9, seed=1)], measures=[])
    curve = found.plot("edges", "cdf").axes[0].lines[-1]
    assert dict(curve.get_xydata()) == pytest.approx({5: 0.75, 6: 1}, abs=0.01)


NAMED = ccm.Population(6, names=list("abcdef"), attributes={"x": list("pppqqr")})


def test_an_observed_network_borrows_an_attribute_by_name():
    model = ccm.ERGM(NAMED, {ccm.Edges(): -1, ccm.terms.nodematch("x"): 1})
    sample = model.sample(200, seed=1)
    ties = pd.DataFrame([("a", "b"), ("b", "c"), ("d", "e")])
    observed = ccm.Network.from_pandas(ties, pd.DataFrame(index=list("adbecf")))
    assert ccm.compare([sample], observed, measures=[]).observed["nodematch.x"] == 3
    strangers = ccm.Network.from_edges([(0, 1)], 6, nodes=pd.DataFrame(index=list("uvwxyz")))
    with pytest.warns(ccm.DataWarning, match="by position"):
        ccm.compare([sample], strangers, measures=[])


def test_different_terms_with_one_column_name_are_not_merged():
    terms = [ccm.terms.nodematch("x"), ccm.terms.nodematch("x", levels=["q"])]
    target = {ccm.Edges(): ccm.Fixed(5)}
    samples = [ccm.CCM(NAMED, target, record=[term]).sample(30, seed=1) for term in terms]
    with pytest.raises(ValueError, match=r"nodematch\.x is .* in Sample 1 and .* in Sample 2"):
        ccm.compare(samples, measures=[])
    assert not ccm.compare(samples, statistics=terms[:1], measures=[]).differing()
    with pytest.raises(ValueError, match="both have the column"):
        ccm.compare(samples, statistics=terms, measures=[])
    with pytest.raises(ValueError, match="both have the column"):
        ccm.CCM(NAMED, {terms[0]: ccm.Fixed(2)}, record=terms[1:])


def _of(values, **details):
    details = details or {"diagnostics": {"independent": True}}
    return ccm.Sample(pd.DataFrame(values), [], model=None, method="", seed=0, **details)


def test_a_model_does_not_differ_from_itself_in_rare_counts():
    rng, means = np.random.default_rng(1), [0.005, 0.01, 0.02, 0.05, 2]
    found = []
    for _ in range(20):
        few, many = (_of(rng.poisson(means, (size, 5))) for size in (30, 2000))
        both = ccm.compare({"few": few, "many": many}, measures=[])
        found.append([(both.against("many").p_adjusted <= 0.05).any(), bool(both.differing())])
    # At a level of 5%, five of twenty have a chance of 0.003.
    assert np.sum(found, axis=0).max() < 5


@pytest.mark.parametrize(("ones", "among"), [(0, 60), (2, 20), (4, 30)])
def test_the_test_of_means_is_fisher_s_for_yes_or_no(ones, among):
    few, many = (np.arange(30) < ones) * 1.0, (np.arange(2000) < among) * 1.0
    law = stats.hypergeom(2030, ones + among, 30)
    exact = 2 * min(law.cdf(ones), law.sf(ones - 1))
    assert same_mean(few, many) == pytest.approx(exact, rel=0.4)


def test_the_test_of_means_sees_a_shift_and_not_a_spread():
    rng = np.random.default_rng(1)
    wide, narrow = rng.normal(0, 5, (200, 20)), rng.normal(size=500).round(1)
    narrow -= narrow.mean()
    assert np.mean([same_mean(row, narrow) <= 0.05 for row in wide]) < 0.1
    assert same_mean(rng.normal(2, 1, 30), narrow) < 1e-8


def test_short_chains_keep_the_level():
    rng, found = np.random.default_rng(1), []
    free = Thinned(rng.normal(size=2000))
    for _ in range(300):
        noise = rng.normal(size=(5, 4)) * np.sqrt([[1], *[[0.75]] * 4])
        chain = _of({"x": signal.lfilter([1], [1, -0.5], noise, axis=0).ravel()}, chains=4)
        own = thin(chain.stats["x"], chain, 1)
        p = stats.ttest_ind(own.values, free.values).pvalue
        found.append(allowing_for_correlation(p, own, free) <= 0.05)
    assert np.mean(found) <= 0.07


def test_the_observed_network_is_printed_with_no_p_value(comparison):
    heading, columns = repr(comparison[0]).splitlines()[:2]
    assert heading.split()[-3:] == ["Samples", "differ", "Observed"]
    assert columns.split()[-3:] == ["p", "adjusted", "mean"]


def test_a_short_wide_sample_with_the_same_mean_keeps_the_level():
    rng = np.random.default_rng(1)
    found = np.array([same_mean(rng.normal(0, 5, 20), rng.normal(0, 1, 200)) for _ in range(400)])
    assert stats.binomtest(int((found <= 0.05).sum()), 400, 0.05, "greater").pvalue > 0.001
