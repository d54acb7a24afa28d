"""`ergm` on real networks, beside the fits of R's ergm, and what it does with bad input."""

import pickle
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from real_ergm import in_r
from shared_data import statnet
from signals import RECEIVE_CTRL_C

import ccmnet_py as ccm

MESA, MAGNOLIA = "faux.mesa.high", "faux.magnolia.high"
SCHOOL = 'edges + nodematch("Grade") + nodematch("Race") + nodematch("Sex") + gwesp(0.25, TRUE)'
BY_GRADE_AND_RACE = """mesa ~ edges + nodefactor('Grade') + nodematch('Grade', diff=T) +
                       nodefactor('Race') + nodematch('Race', diff=T)"""


def with_missing_dyads():
    """The example in ergm's introductory vignette."""
    return ccm.Network.from_edges([(0, 1), (1, 6), (2, 5)], 10, missing=[(3, 5), (3, 8), (4, 5)])


def test_the_florentine_marriages():
    fit = ccm.ergm(statnet("flomarriage"), 'edges + nodecov("wealth")')
    assert fit.coef.round(6).to_dict() == {"edges": -2.594929, "nodecov.wealth": 0.010546}
    assert fit.se.round(6).tolist() == [0.536056, 0.004674]
    assert round(fit.aic, 1) == 107.1
    assert "Std. Error" in str(fit)
    assert "AIC: 107.1" in str(fit)


def test_missing_dyads_are_not_absent_ones():
    assert ccm.ergm(with_missing_dyads(), "edges").coef["edges"] == pytest.approx(np.log(3 / 39))


# One run each of ergm 4.12.0.
@pytest.mark.parametrize(
    ("name", "formula", "coef", "se", "loglik"),
    [
        ("flobusiness", "edges + degree(0:1)", [-1.08, 2.11, 0.60], None, None),
        (
            MESA,
            'edges + nodefactor("Sex") + nodematch("Grade") + nodematch("Race") + gwesp(0.5, TRUE)',
            [-6.188, -0.129, 1.976, 0.270, 1.218],
            None,
            -867.1,
        ),
        (
            MESA,
            SCHOOL,
            [-6.708, 1.985, 0.296, 0.542, 1.440],
            [0.179, 0.157, 0.130, 0.127, 0.113],
            None,
        ),
        (
            MAGNOLIA,
            SCHOOL,
            [-9.780, 2.746, 0.906, 0.766, 1.801],
            [0.102, 0.087, 0.075, 0.064, 0.049],
            None,
        ),
    ],
)
def test_monte_carlo_fits_are_ergm_s(name, formula, coef, se, loglik):
    fit = ccm.ergm(statnet(name), formula)
    assert fit.converged
    assert (abs(fit.coef - coef) < 0.25 * fit.se).all()
    assert se is None or fit.se.tolist() == pytest.approx(se, rel=0.1)
    assert loglik is None or fit.loglik == pytest.approx(loglik, abs=1)


@pytest.mark.parametrize(
    ("name", "formula", "constraints"),
    [
        ("flomarriage", "edges", "."),
        ("flomarriage", "edges + absdiff('wealth', pow = 0.5) + nodecov('priorates')", "."),
        (MESA, BY_GRADE_AND_RACE.partition("~")[2], "."),
        (MESA, "edges + nodemix('Sex') + absdiff('Grade')", "."),
        (MESA, "edges + nodematch('Grade')", "blocks('Sex', levels2 = diag(TRUE, 2))"),
    ],
)
def test_exact_fits_are_ergm_s(name, formula, constraints):
    network = statnet(name)
    names, coef, se, criteria = in_r(
        network,
        f"f <- suppressMessages(ergm(nw ~ {formula}, constraints = ~ {constraints}));"
        "list(names(coef(f)), unname(coef(f)), unname(sqrt(diag(vcov(f)))),"
        "c(logLik(f), AIC(f), BIC(f)))",
    )
    fit = ccm.ergm(network, formula, constraints=constraints)
    assert list(fit.coef.index) == list(names)
    assert fit.coef.tolist() == pytest.approx(list(coef), rel=1e-6)
    finite = np.isfinite(fit.coef.to_numpy())
    # R's regression takes its errors from the weights of its last step but one.
    assert fit.se[finite].tolist() == pytest.approx(np.array(se)[finite], rel=1e-3)
    assert [fit.loglik, fit.aic, fit.bic] == pytest.approx(list(criteria), rel=1e-7)


@pytest.mark.parametrize(
    "formula", ["edges + nodecov('wealth') + isolates", "edges + nodecov('wealth') + gwesp(0.5, T)"]
)
def test_a_small_model_with_two_kinds_of_network_fits_from_any_seed(formula):
    fits = [ccm.ergm(statnet("flobusiness"), formula, seed=seed) for seed in range(4)]
    assert all((abs(fit.coef - fits[0].coef) < 0.25 * fit.se).all() for fit in fits)


def test_a_dependent_model_with_missing_ties_fits_from_any_seed():
    unknown = [(0, 1), (0, 2), (1, 2), (0, 9), (2, 33)]
    edges = [edge for edge in nx.karate_club_graph().edges if edge not in unknown]
    club = ccm.Network.from_edges(edges, 34, missing=unknown)
    for seed in range(3):
        fit = ccm.ergm(club, "edges + gwesp(0.25, fixed = TRUE)", seed=seed)
        assert (abs(fit.coef - [-3.635, 1.345]) < 0.25 * fit.se).all()


@pytest.mark.parametrize("name", [MAGNOLIA, MESA, "kapferer"])
def test_triangles_alone_are_degenerate(name):
    with pytest.raises(ccm.DegeneracyError, match="triangle"):
        ccm.ergm(statnet(name), "edges + triangle")


@pytest.mark.parametrize(
    ("name", "formula"),
    [
        ("flomarriage", "flomarriage~edges+triangle"),
        (MESA, "mesa~edges"),
        ("flobusiness", "flobusiness~edges+degree(1)"),
    ],
)
def test_the_other_undirected_models_of_ergm_s_vignette(name, formula):
    fit = ccm.ergm(statnet(name), formula)
    assert fit.converged
    assert fit.summary().miss_in_sd.abs().max() < 0.3


def test_a_fit_that_holds_only_among_sparse_networks_has_not_converged():
    """About once in 30 million steps, its chain leaves for networks of ten times the edges."""
    with pytest.warns(ccm.SamplingWarning, match="nearly degenerate"):
        assert not ccm.ergm(statnet(MESA), "edges + gwesp(0.5, fixed = TRUE)").converged


def test_a_fit_with_a_denser_phase_that_holds_a_chain_says_so():
    """A model of ergm's vignette. Its second phase has about 3,500 edges, and the school 974."""
    with pytest.warns(ccm.SamplingWarning, match="another phase may outweigh"):
        fit = ccm.ergm(statnet(MAGNOLIA), SCHOOL.replace("0.25, TRUE", "0.5,fixed=T"))
    assert fit.summary().miss_in_sd.abs().max() < 0.3


def test_a_count_that_cannot_vary_has_no_standard_error():
    star = ccm.Network.from_edges([(0, k) for k in range(1, 10)], 10)
    with pytest.warns(ccm.SamplingWarning, match="did not converge"):
        assert not (ccm.ergm(star, "kstar(2)", constraints="edges").se == 0).any()


def test_a_ruled_out_degree_that_traps_a_hub_is_reported():
    with pytest.warns(ccm.SamplingWarning, match="degree21 is 0 .* No chain can cross it"):
        ccm.ergm(statnet("kapferer"), "edges + degree(21)")
    assert ccm.ergm(statnet("kapferer"), "edges + degree(30)").coef["degree30"] == -np.inf


def test_unknown_edges_cannot_be_held():
    with pytest.raises(ValueError, match="to hold are not known"):
        ccm.ergm(with_missing_dyads(), "concurrent", constraints="edges")


def test_a_level_with_no_edges_has_minus_infinity_and_gets_none():
    fit = ccm.ergm(statnet(MESA), BY_GRADE_AND_RACE)
    assert fit.coef["nodematch.Race.Black"] == -np.inf
    assert "nodematch.Race.Black is as small as it can be" in str(fit)
    assert (fit.sample(20, seed=1).stats["nodematch.Race.Black"] == 0).all()


def test_a_covariate_far_from_0_is_fitted_or_refused_but_never_dropped():
    network = statnet("flomarriage")
    network.nodes["near"] = network.nodes.wealth + 10**5
    network.nodes["far"] = 60 * network.nodes.wealth + 1.7e9
    assert ccm.ergm(network, "edges + nodecov('near')").coef.iloc[1] == pytest.approx(
        0.010546, 1e-4
    )
    with pytest.raises(ValueError, match=r"nodecov.far is so near.*subtract their mean"):
        ccm.ergm(network, "edges + nodecov('far')")


def test_years_of_birth_fit_as_well_as_grades():
    network = statnet(MESA)
    network.nodes["born"] = 2000 - network.nodes.Grade
    grade, born = (
        ccm.ergm(network, f"edges + nodecov('{name}') + concurrent") for name in ("Grade", "born")
    )
    assert born.coef.iloc[1] == pytest.approx(-grade.coef.iloc[1], abs=0.25 * grade.se.iloc[1])


def test_target_statistics_replace_a_network_that_an_offset_rules_out():
    formula = "edges + offset(degrange(3))"
    fit = ccm.ergm(statnet(MESA), formula, target_stats=[80], offset_coef=-np.inf)
    assert max(network.degrees.max() for network in fit.sample(20, seed=1).networks) == 2


def test_a_redundant_term_gets_a_note():
    fit = ccm.ergm(statnet(MESA), "edges + nodefactor('Sex', levels = TRUE) + meandeg")
    assert list(fit.coef.index) == ["edges", "nodefactor.Sex.F"]
    assert "meandeg follows from the other terms, and has no coefficient" in fit.notes


def test_many_nodes_of_few_kinds_need_no_table_of_dyads():
    nodes = 300_000
    population = ccm.Population(nodes, attributes={"sex": np.arange(nodes) % 2})
    fit = ccm.ergm(population, "edges + nodematch('sex')", target_stats=[10**5, 10**4])
    across, within = (nodes / 2) ** 2, (nodes / 2) * (nodes / 2 - 1)
    odds = np.array([90_000 / (across - 90_000), 10_000 / (within - 10_000)])
    assert fit.coef.cumsum().tolist() == pytest.approx(np.log(odds))


@pytest.fixture(scope="module")
def school():
    return ccm.ergm(statnet(MESA), SCHOOL, workers=1)


def test_the_summary_keeps_its_first_columns_and_adds_r_s(school):
    table = school.summary()
    assert {"coef", "target", "achieved", "sd", "miss_in_sd", "se", "mcmc_percent"} < set(table)
    assert table.z.tolist() == pytest.approx(school.coef / school.se)
    assert table.p_value["nodematch.Race"] == pytest.approx(0.015, abs=0.015)
    assert table.miss_in_sd.abs().max() < 0.3
    assert np.sqrt(np.diag(school.cov)).tolist() == pytest.approx(school.se)


def test_diagnostics_have_traces_and_a_table(school):
    found = school.mcmc_diagnostics()
    assert list(found.table.index) == list(school.coef.index)
    assert found.table.r_hat.max() < 1.05
    assert found.plot() is not None


def test_workers_do_not_change_a_fit(school):
    assert ccm.ergm(statnet(MESA), SCHOOL, workers=2).coef.equals(school.coef)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"constraints": "bd(maxout = 14) + blocks('Race', levels2 = 1)"},
        {"target_stats": {"edges": 150, "concurrent": 70}},
    ],
    ids=str,
)
def test_a_fit_and_its_sample_are_saved_whole(options, tmp_path):
    formula = "edges + offset(nodematch('Grade')) + concurrent"
    fit = ccm.ergm(statnet(MESA), formula, offset_coef=2, **options)
    sample = fit.sample(3, seed=1)
    sample.save(tmp_path / "fit.ccm")
    for again in (ccm.load(tmp_path / "fit.ccm").model, pickle.loads(pickle.dumps(fit))):
        pd.testing.assert_frame_equal(again.summary(), fit.summary())
        assert again.sample(3, seed=1).stats.equals(sample.stats)


@pytest.mark.parametrize(
    ("formula", "options", "message"),
    [
        ("edges + mutual", {}, 'directed networks, which need backend="r"'),
        ("edges + gwesp(0.5)", {}, 'backend="r"'),
        ("edges + twopath", {}, 'twopath .* use backend="r"'),
        ("edges", {"constraints": "fixallbut(x)"}, 'fixallbut .* use backend="r"'),
        ("edges", {"constraints": "degres"}, "nearest is 'degrees'"),
        ("edges", {"constraints": "bd(maxout = 2)"}, "has degree 3, which maxout rules out"),
        ("edges", {"constraints": "edges"}, "no term is left to estimate"),
        ("edges + offset(triangle)", {}, "offset_coef must have a number for each"),
        ("edges", {"offset_coef": 1}, "has no offset"),
        ("edges + offset(triangle)", {"offset_coef": -np.inf}, "triangle"),
        ("edges + triangle", {"target_stats": [5]}, "a number for each of edges, triangle"),
        ("edges", {"target_stats": {"edge": 5}}, "nearest is 'edges'"),
        ("edges", {"target_stats": [500]}, "edges"),
        ("edges + isolates", {"target_stats": [20, 17]}, "isolates is at most 16"),
        ("edges", {"target_stats": [60], "constraints": "bd(maxout = 6)"}, "at most 48"),
        ("edges", {"backend": "R4"}, "backend"),
    ],
)
def test_bad_input_is_named(formula, options, message):
    with pytest.raises(ValueError, match=message):
        ccm.ergm(statnet("flomarriage"), formula, **options)


def test_a_population_needs_target_statistics():
    with pytest.raises(ValueError, match="give target_stats"):
        ccm.ergm(ccm.Population(10), "edges")


@pytest.mark.skipif(sys.platform == "win32", reason="a script cannot send itself Ctrl-C on Windows")
def test_a_long_fit_answers_ctrl_c():
    script = f"""{RECEIVE_CTRL_C}
import os, threading
import ccmnet_py as ccm
threading.Timer(1.5, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    ccm.ergm(ccm.Population(200_000), "edges + gwesp(0.25, TRUE)", target_stats=[4e5, 1e5])
except KeyboardInterrupt:
    print("stopped")
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60)
    assert done.stdout.strip() == b"stopped"
