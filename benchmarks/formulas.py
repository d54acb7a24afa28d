"""Fits of R's formulas, beside R's ergm and ergmx where those are installed.

python benchmarks/formulas.py [fits] [large] [coverage]

`fits` and `large` need an idle machine, and the networks in the folder that CCMNET_DATA names. Each
time is the median of three seeds, in seconds of CPU on one core, with each program's defaults.
"""

import os
import statistics
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from measure import has_r_package, report

import ccmnet_py as ccm

DATA = Path(os.environ.get("CCMNET_DATA", Path(__file__).parents[2] / "shared" / "data"))
FORMULA = (
    'edges + nodematch("Grade") + nodematch("Race") + nodematch("Sex") + gwesp(0.25, fixed = TRUE)'
)
SEEDS = (1, 2, 3)
COVERAGE_NETWORKS = 400


def school(name: str) -> ccm.Network:
    return ccm.read_network(*(DATA / f"statnet/{name}_{part}.csv" for part in ("edges", "nodes")))


def add_health(community: int) -> ccm.Network:
    """With its attributes named as in the other schools."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ccm.DataWarning)
        paths = (DATA / f"add_health/{part}{community}.dat" for part in ("edgelist", "node_data"))
        network = ccm.read_network(*paths)
    network.nodes.columns = network.nodes.columns.str.title()
    return network


def seconds(work: Callable[[int], Any]) -> float:
    times = []
    for seed in SEEDS:
        start = time.process_time()
        work(seed)
        times.append(time.process_time() - start)
    return statistics.median(times)


def seconds_in_r(name: str, seed: int) -> float:
    """Without the log-likelihood, and without starting R. ergm ships these networks."""
    code = f"""library(ergm); data({name}); set.seed({seed})
    cat(sum(system.time(ergm({name} ~ {FORMULA}, eval.loglik = FALSE))[1:2]))"""
    done = subprocess.run(["Rscript", "-"], input=code, capture_output=True, text=True, check=True)
    return float(done.stdout.split()[-1])


def race(name: str) -> None:
    network = school(name)

    def ours(seed: int) -> ccm.ERGM:
        return ccm.ergm(network, FORMULA, seed=seed, workers=1)

    fit, whole = {}, {}
    if has_r_package("ergm"):
        fit["ergm"] = statistics.median(seconds_in_r(name, seed) for seed in SEEDS)
    if find_spec("ergmx"):
        import ergmx

        whole["ergmx"] = seconds(lambda seed: ergmx.ergm(network.to_igraph(), FORMULA, seed=seed))
    report(f"{name}, fit", seconds(ours), "s", fit)
    report("    with the log-likelihood", seconds(lambda seed: ours(seed).loglik), "s", whole)


def large() -> None:
    network = add_health(50)
    taken = seconds(lambda seed: ccm.ergm(network, FORMULA, seed=seed, workers=1))
    report("Add Health community 50, fit", taken, "s")


def coverage() -> None:
    """How often 95% intervals hold the coefficients that the networks were drawn from."""
    truth = ccm.ergm(school("faux.mesa.high"), FORMULA)
    networks = truth.sample(COVERAGE_NETWORKS, seed=1, interval=200_000).networks
    fits = (ccm.ergm(network, FORMULA, seed=seed) for seed, network in enumerate(networks))
    covered = pd.DataFrame([abs(fit.coef - truth.coef) < 1.96 * fit.se for fit in fits])
    for name, share in covered.mean().items():
        report(f"Coverage of {name}", 100 * share, "%")
    report("    its standard error", 100 * np.sqrt(0.95 * 0.05 / len(covered)), "%")


if __name__ == "__main__":
    warnings.simplefilter("error", ccm.SamplingWarning)
    parts = sys.argv[1:] or ["fits", "large", "coverage"]
    if "fits" in parts:
        race("faux.mesa.high")
        race("faux.magnolia.high")
    if "large" in parts:
        large()
    if "coverage" in parts:
        coverage()
