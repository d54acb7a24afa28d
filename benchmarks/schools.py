"""The school trial: six ordinary analyses of each of four schools.

python benchmarks/schools.py [--schools mesa magnolia 10 50] [--analyses 1 2 3 4 5 6]

An analysis is clean if it gives 100 networks within 30 seconds of CPU on one core, building the
model included, with no refusal and no warning. The networks are in the folder that CCMNET_DATA
names.
"""

import argparse
import os
import subprocess
import sys
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import ccmnet_py as ccm

DATA = Path(os.environ.get("CCMNET_DATA", Path(__file__).parents[2] / "shared" / "data"))
SCHOOLS = ["mesa", "magnolia", "10", "50"]
NETWORKS, SECONDS = 100, 30


def read_school(name: str) -> ccm.Network:
    if name.isdigit():
        paths = [DATA / f"add_health/{part}{name}.dat" for part in ("edgelist", "node_data")]
    else:
        paths = [DATA / f"statnet/faux.{name}.high_{part}.csv" for part in ("edges", "nodes")]
    with warnings.catch_warnings():
        # Add Health lists nominations, so a friendship may appear twice.
        warnings.simplefilter("ignore", ccm.DataWarning)
        school = ccm.read_network(*paths)
    school.nodes.columns = school.nodes.columns.str.lower()
    return school


def by_grade(school: ccm.Network) -> ccm.Population:
    return ccm.Population.from_network(school, groups="grade")


def uncertain_degrees(school: ccm.Network) -> dict:
    counts = np.bincount(school.degrees)
    return {ccm.DegreeDistribution(): ccm.posterior.dirichlet_multinomial(counts, prior=1)}


def uncertain_mixing(school: ccm.Network) -> dict:
    return {ccm.Mixing(): ccm.Poisson(ccm.Mixing().of(school, "grade").to_numpy() + 0.5)}


def degrees(school: ccm.Network) -> ccm.CCM:
    return ccm.CCM(len(school.degrees), uncertain_degrees(school))


def ergm_of_degrees(school: ccm.Network) -> ccm.ERGM:
    return degrees(school).fit_ergm(workers=1)


def degrees_and_mixing(school: ccm.Network) -> ccm.CCM:
    return ccm.CCM(by_grade(school), uncertain_degrees(school) | uncertain_mixing(school))


def fixed_degrees_and_mixing(school: ccm.Network) -> ccm.CCM:
    targets = {
        ccm.DegreeDistribution(): ccm.Fixed(np.bincount(school.degrees)),
        ccm.Mixing(): ccm.Fixed(ccm.Mixing().of(school, "grade").to_numpy()),
    }
    return ccm.CCM(by_grade(school), targets)


def degrees_by_grade_and_mixing(school: ccm.Network) -> ccm.CCM:
    table = pd.DataFrame({"degree": school.degrees, "grade": school.nodes["grade"].to_numpy()})
    targets = ccm.posterior.from_sample(table, group="grade", prior=1)
    return ccm.CCM(by_grade(school), targets | uncertain_mixing(school))


def degree_mixing(school: ccm.Network) -> ccm.CCM:
    mean, covariance = ccm.ns_multinomial(school, "degmixing")
    target = ccm.MultivariateNormal(mean, covariance)
    return ccm.CCM(len(school.degrees), {ccm.DegreeMixing(): target})


ANALYSES = {
    1: degrees,
    2: ergm_of_degrees,
    3: degrees_and_mixing,
    4: fixed_degrees_and_mixing,
    5: degrees_by_grade_and_mixing,
    6: degree_mixing,
}


def analyse(name: str, analysis: int) -> str:
    """The seconds and the verdict, in this process."""
    school, start = read_school(name), time.process_time()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            ANALYSES[analysis](school).sample(NETWORKS, seed=1, workers=1)
            verdict = f"warns: {caught[0].message}" if caught else "clean"
        except (ValueError, RuntimeError, TimeoutError) as error:
            verdict = f"refused: {error}"
    seconds = time.process_time() - start
    if verdict == "clean" and seconds > SECONDS:
        verdict = "late"
    return f"{seconds:6.1f} s  {verdict}"


def analyse_apart(name: str, analysis: int, limit: float) -> str:
    """The same in a process of its own, which is stopped at the limit."""
    command = [sys.executable, __file__, "--here", "--schools", name, "--analyses", str(analysis)]
    one_core = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=limit, env=one_core)
    except subprocess.TimeoutExpired:
        return f"{limit:6.1f} s  late: stopped"
    if done.returncode:
        return f"{'':8}  refused: it crashed with status {done.returncode}\n{done.stderr}"
    return done.stdout.rstrip()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--schools", nargs="+", choices=SCHOOLS, default=SCHOOLS)
    parser.add_argument("--analyses", nargs="+", type=int, choices=ANALYSES, default=[*ANALYSES])
    parser.add_argument("--limit", type=float, default=2 * SECONDS, help="seconds on the clock")
    parser.add_argument("--here", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.here:
        print(analyse(options.schools[0], options.analyses[0]))
        return
    results = []
    for analysis in options.analyses:
        for name in options.schools:
            results.append(analyse_apart(name, analysis, options.limit))
            label = ANALYSES[analysis].__name__.replace("_", " ")
            print(f"{analysis} {label:<29}{name:<9}{results[-1]}", flush=True)
    print(f"{sum(result.endswith('s  clean') for result in results)} of {len(results)} are clean")


if __name__ == "__main__":
    main()
