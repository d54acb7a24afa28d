"""The measured error of each approximate ratio of method="mcmc", and a test that a chain has it.

An error is the total variation between the chain's law of classes and the target's. On so few
nodes it can be large, and a wrong chain can be nearer the target, so the test has two sides.

`python tests/approximation.py` measures them again, for a new case or a changed approximation.
"""

import warnings

import cases_one_mode  # noqa: F401
import cases_two_mode  # noqa: F401
import cases_watched  # noqa: F401
import numpy as np
from cases import CASES
from enumeration import LEVEL

import ccmnet_py as ccm

# On these few nodes, draws so many steps apart are as good as independent.
INTERVAL = 200
MEASURED_DRAWS = 200_000
ERRORS = {
    "degrees_dirmult": 0.395,
    "degrees_dirmult_seven_nodes": 0.038,
    "degrees_poisson": 0.020,
    "degrees_singular_normal": 0.099,
    "degrees_singular_t_on_proportions": 0.104,
    "degrees_log_density": 0.310,
    "degrees_with_edges": 0.172,
    "mixing_with_degrees_by_group": 0.134,
    "cross_share_with_degrees_by_group": 0.179,
    "degrees_by_group": 0.161,
    "degree_mixing": 0.104,
    "degree_mixing_uniform_up_to_complete": 0.213,
    "degree_mixing_proportions_with_edges": 0.066,
    "degree_mixing_with_triangles": 0.233,
    "degree_mixing_with_clustering": 0.215,
    "degree_mixing_by_group": 0.085,
    "fixed_degrees_with_degree_mixing": 0.095,
    "fixed_degrees_with_mixing": 0.051,
    "two_mode_degrees": 0.091,
    "two_mode_degrees_by_group_with_mixing": 0.048,
    "two_mode_degree_mixing": 0.081,
    "two_mode_degree_mixing_by_group": 0.076,
    "two_mode_fixed_degrees_with_mixing": 0.009,
    "two_mode_fixed_degrees_with_cross_share": 0.008,
    "two_mode_fixed_degrees_with_degree_mixing": 0.096,
    "isolates_in_matchings": 0.003,
}


def _deviation(draws):
    """How far a sample's distance strays from its expectation, but with chance LEVEL.

    One draw moves it by at most 1 / draws, so McDiarmid's inequality applies.
    """
    return np.sqrt(np.log(2 / LEVEL) / (2 * draws))


def _bias(law, draws):
    """The most by which a sample's distance exceeds its law's, on average."""
    return np.sqrt(np.count_nonzero(law.class_probability) / draws) / 2


def check_error(name, law, numbers):
    """The networks of these numbers are as far from the target as that case's chain was."""
    assert law.probability[numbers].all(), "a network is outside the support"
    chance = _deviation(len(numbers)) + _deviation(MEASURED_DRAWS)
    least = ERRORS[name] - chance - _bias(law, MEASURED_DRAWS)
    most = ERRORS[name] + chance + _bias(law, len(numbers))
    distance = law.class_distance(numbers)
    assert least < distance < most, f"the error is {distance:.3f}, not {least:.3f} to {most:.3f}"


if __name__ == "__main__":
    warnings.simplefilter("ignore", ccm.SamplingWarning)
    for name, build in CASES.items():
        if build.mcmc == "approximate":
            case = build()
            sample = case.model.sample(MEASURED_DRAWS, method="mcmc", interval=INTERVAL, seed=0)
            print(f'"{name}": {case.law.class_distance(case.law.numbers(sample.networks)):.3f},')
