"""Speed beside CCMnet and igraph, where they are installed. Run it on an idle machine.

python benchmarks/speed.py [A] [B] [C] [D] [million] [threads]

Our times are medians of three runs on one core, and include setting the model up. "direct" builds
and keeps every network. "mcmc" keeps its last, as CCMnet does.
"""

import subprocess
import sys
import tempfile
import warnings
from functools import partial
from pathlib import Path

import igraph
import numpy as np
import pandas as pd
from measure import effective_size, has_r_package, report, timed
from workloads import ALPHA, WORKLOADS

import ccmnet_py as ccm

DIRECT_DRAWS = {"A": 6000, "B": 100_000, "C": 20_000, "D": 2000}


def ours(name: str, size: int, method: str, workers: int = 1) -> ccm.Sample:
    options = {"sample_size": size, "stats_only": method == "mcmc", "seed": 1, "workers": workers}
    return ccm.sample_ccm(*WORKLOADS[name], method=method, **options)


def ccmnet(name: str, size: int = 5000) -> tuple[float | None, float | None]:
    """Its steps, and its effective draws, a second."""
    if not has_r_package("CCMnet"):
        return None, None
    with tempfile.TemporaryDirectory() as folder:
        script, out = Path(__file__).with_name("ccmnet.R"), Path(folder, "stats.csv")
        subprocess.run(["Rscript", script, name, str(size), out], check=True, capture_output=True)
        stats = pd.read_csv(out)
    seconds = stats.pop("seconds")[0]
    return (200_000 + 1000 * size) / seconds, effective_size(stats) / seconds


def igraph_network(n: int, method: str, rng: np.random.Generator) -> igraph.Graph:
    while True:
        degrees = np.repeat(range(len(ALPHA)), rng.multinomial(n, rng.dirichlet(ALPHA)))
        if degrees.sum() % 2 == 0:
            return igraph.Graph.Degree_Sequence(rng.permutation(degrees).tolist(), method=method)


def workload(name: str) -> None:
    steps, draws = ccmnet(name)
    seconds, _ = timed(partial(ours, name, 10_000, "mcmc"), 3)
    report(f"{name}, mcmc", 10_200_000 / seconds, "steps/s", "CCMnet", steps)
    seconds, sample = timed(partial(ours, name, DIRECT_DRAWS[name], "direct"), 3)
    rate = effective_size(sample.stats, sample.chains) / seconds
    report(f"{name}, direct", rate, "effective draws/s", "CCMnet", draws)
    if name == "A":
        rng = np.random.default_rng(1)
        theirs, _ = timed(
            lambda: [igraph_network(1000, "configuration_simple", rng) for _ in range(500)]
        )
        report("A, direct", len(sample) / seconds, "networks/s", "igraph", 500 / theirs)


_MILLION = f"""
import resource, time, ccmnet_py as ccm
def draw(n, seed):
    targets = {{ccm.DegreeDistribution(): ccm.DirichletMultinomial({ALPHA})}}
    return ccm.CCM(n, targets).sample(1, seed=seed, workers=1)
draw(10, 0)
start = time.perf_counter()
for seed in range(20):
    draw(1_000_000, seed).networks[0].edges
print((time.perf_counter() - start) / 20, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""


def million() -> None:
    """The number of restarts is random, so ours is a mean of 20. A fresh process gives its peak."""
    run = subprocess.run([sys.executable, "-c", _MILLION], check=True, capture_output=True)
    seconds, megabytes = map(float, run.stdout.split())
    theirs, _ = timed(
        lambda: igraph_network(1_000_000, "edge_switching_simple", np.random.default_rng(1))
    )
    report("A's target on 1,000,000 nodes", seconds, "s", "igraph", theirs)
    report("    peak memory of the process", megabytes, "MB")


def threads() -> None:
    (one, first), (two, second) = (
        timed(partial(ours, "A", 10_000, "direct", w), 3) for w in (1, 2)
    )
    same = first.stats.equals(second.stats) and list(first.networks) == list(second.networks)
    report(
        f"A, two threads ({'identical' if same else 'DIFFERENT'} results)", one / two, "times one"
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", ccm.SamplingWarning)
    ours("B", 1, "direct")  # Loads SciPy, as loading R is left out of CCMnet's times.
    for part in sys.argv[1:] or [*WORKLOADS, "million", "threads"]:
        workload(part) if part in WORKLOADS else {"million": million, "threads": threads}[part]()
