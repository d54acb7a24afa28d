import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.multitest import multipletests

import ccmnet_py as ccm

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
    samples = [
        ccm.Sample(pd.DataFrame({"x": x}), [], model=None, method="", seed=0)
        for x in ([1, 2, 3], [4, 5, 6])
    ]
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
