"""Pandas parameters are matched to a statistic's columns by label, not by position."""

import numpy as np
import pandas as pd
import pytest

import ccmnet_py as ccm

POPULATION = ccm.Population(40, groups={"girl": 20, "boy": 20})
NETWORK = ccm.Network.from_edges([(0, 1), (0, 2), (0, 3), (0, 30)], 40)
OBSERVED = ccm.Mixing().of(NETWORK, ["girl"] * 20 + ["boy"] * 20)


@pytest.mark.parametrize(
    "target",
    [
        ccm.Fixed(OBSERVED),
        ccm.Normal(OBSERVED, sd=0.01),
        ccm.MultivariateNormal(OBSERVED, np.diag([0, 0, 1e-4])),
        ccm.Empirical(OBSERVED.to_frame().T),
        ccm.Fixed(pd.DataFrame([[0, 1], [1, 3]], ["boy", "girl"], ["boy", "girl"])),
    ],
)
def test_groups_in_another_order(target):
    drawn = ccm.CCM(POPULATION, {ccm.Mixing(): target}).sample_target(1).iloc[0].to_dict()
    assert drawn == {"mixing[girl,girl]": 3, "mixing[girl,boy]": 1, "mixing[boy,boy]": 0}


def test_statistics_in_another_order():
    target = ccm.Empirical(pd.DataFrame({"triangles": [2], "edges": [25]}))
    model = ccm.CCM(30, {(ccm.Edges(), ccm.Triangles()): target})
    assert model.sample_target(1).iloc[0].to_dict() == {"edges": 25, "triangles": 2}


@pytest.mark.parametrize(
    ("alpha", "message"),
    [
        (pd.Series([1, 1, 1, 2, 2, 4]).value_counts(), "could be degrees"),
        (pd.Series({"deg1": 3, "deg2": 2}), "no entry for deg0"),
    ],
)
def test_labels_that_do_not_fit(alpha, message):
    with pytest.raises(ValueError, match=message):
        ccm.CCM(30, {ccm.DegreeDistribution(): ccm.DirichletMultinomial(alpha)})
