import pandas as pd
import pytest
from scipy import stats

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
    assert posterior.dirichlet_multinomial([1, 3], max_degree=2).alpha.tolist() == [2, 4, 1]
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
