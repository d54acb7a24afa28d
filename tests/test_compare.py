import numpy as np
import pandas as pd
import pytest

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
    assert (found.tests.p_adjusted >= found.tests.p_value).all()
    assert "diameter" in repr(found)


@pytest.mark.parametrize("kind", ["hist", "density", "cdf", "box", "interval"])
def test_plots(comparison, kind):
    figure = comparison[0].plot(["edges", "diameter"], kind)
    figure.canvas.draw()
    assert [axes.get_xlabel() for axes in figure.axes] == ["edges", "diameter"]


def test_ties_autocorrelation_and_many_tests_keep_the_level():
    rng = np.random.default_rng(1)

    def sticky():
        noise = pd.DataFrame(rng.normal(size=(700, 4)), columns=list("abcd"))
        stats = (5 * noise.ewm(alpha=0.15).mean()).round()[100:].reset_index(drop=True)
        return ccm.Sample(stats, [], model=None, method="mcmc", seed=0)

    least = [
        ccm.compare([sticky(), sticky()], measures=[]).tests.p_adjusted.min() for _ in range(100)
    ]
    assert np.mean(np.array(least) < 0.05) <= 0.11
