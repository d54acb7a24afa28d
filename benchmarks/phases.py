"""Samples of ERGMs on edges and isolates, beside their exact means. Many lie near a phase boundary.

    python benchmarks/phases.py

It fails if a mean is over 0.3 standard deviations out with no warning, or if over 5% of the models
with one phase warn.
"""

import sys
import warnings

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import expit, gammaln, softmax

import ccmnet_py as ccm

NODES, DEGREES = (50, 100, 200, 500, 1000, 2000), (1.5, 3, 5, 7, 10)
# The log-odds of the sparse phase against the dense one, or else the coefficient of isolates.
LOG_ODDS, COEFFICIENTS = (-20, -5, -2, 0, 2, 5, 20), (0.3, 1, 2)
DRAWS, MOST_MISS, MOST_WARNINGS = 200, 0.3, 0.05
# A model has one phase if all but this much of its probability is under one peak.
NEGLIGIBLE = 1e-3


def mixture(n, edges, isolates):
    """For isolates > 0, the model sets k nodes aside, and gives the rest independent dyads.

    Returns the log-weight of each k from 0 to n.
    """
    k = np.arange(n + 1)
    ways = gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1)
    dyads = (n - k) * (n - k - 1) / 2
    return ways + k * np.log(np.expm1(isolates)) + dyads * np.logaddexp(0, edges)


def exact(n, edges, isolates):
    """The means and standard deviations of edges and isolates."""
    chances, rest, p = softmax(mixture(n, edges, isolates)), n - np.arange(n + 1), expit(edges)
    dyads, one = rest * (rest - 1) / 2, rest * (1 - p) ** (rest - 1.0)
    two = rest * (rest - 1) * (1 - p) ** (2.0 * rest - 3)
    means = np.array([dyads * p, n - rest + one])
    variances = np.array([dyads * p * (1 - p), one + two - one**2])
    mean = means @ chances
    return mean, np.sqrt((variances + (means - mean[:, None]) ** 2) @ chances)


def sparse_log_odds(n, edges, isolates):
    """Of the phase with many isolates against that with few. With one peak, it is infinite."""
    logs = mixture(n, edges, isolates)
    valleys = np.flatnonzero(np.diff(np.sign(np.diff(logs))) > 0) + 1
    if not len(valleys):
        return np.inf if logs.argmax() > n / 2 else -np.inf
    return np.logaddexp.reduce(logs[valleys[0] :]) - np.logaddexp.reduce(logs[: valleys[0]])


def grid(nodes=NODES, degrees=DEGREES):
    """Nodes and the two coefficients. A degree is the mean one of the model with edges alone."""
    for n in nodes:
        for degree in degrees:
            edges = np.log(degree / (n - 1 - degree))
            yield from ((n, edges, isolates) for isolates in COEFFICIENTS)
            for wanted in LOG_ODDS:

                def miss(isolates, n=n, edges=edges, wanted=wanted):
                    return np.clip(sparse_log_odds(n, edges, isolates) - wanted, -1e3, 1e3)

                isolates = brentq(miss, 0.01, 20)
                if abs(miss(isolates)) < 0.5:
                    yield n, edges, isolates


def trial(n, edges, isolates):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ccm.SamplingWarning)
        model = ccm.ERGM(n, {ccm.Edges(): edges, ccm.Isolates(): isolates})
        sample = model.sample(DRAWS, seed=1, workers=1)
    mean, sd = exact(n, edges, isolates)
    rarer = expit(-abs(sparse_log_odds(n, edges, isolates)))
    miss = (abs(sample.stats.mean() - mean) / sd).max()
    row = {"nodes": n, "edges": edges, "isolates": isolates, "rarer": rarer, "miss": miss}
    return row | {"one_phase": rarer < NEGLIGIBLE, "warned": bool(sample.warnings)}


def main():
    table = pd.DataFrame([trial(*model) for model in grid()])
    silent, single = table[~table.warned], table[table.one_phase]
    print(table.groupby(["one_phase", "warned"]).miss.agg(["size", "max"]).round(3))
    print(f"{len(table)} models. With no warning, the worst miss is {silent.miss.max():.2f} sd.")
    print(f"{single.warned.sum()} of the {len(single)} with one phase warn.")
    faults = pd.concat([silent[silent.miss > MOST_MISS], single[single.warned]])
    if len(faults):
        print(faults.to_string())
    return int(silent.miss.max() > MOST_MISS or single.warned.mean() > MOST_WARNINGS)


if __name__ == "__main__":
    sys.exit(main())
