"""Classes drawn for real schools, against calculations that use none of the package's samplers.

For each model it reports the CPU time to build it and draw 100 classes, and the largest gap
between a mean of 2,000 classes and the calculated one, in standard deviations. Monte Carlo error
alone makes that about 0.07. With mixing by grade, the calculations test only that each two
groups have nodes enough for their edges.

CCMNET_DATA names the folder of data. Arguments such as `mesa:5` choose schools and analyses.
"""

import os
import sys
import time
import warnings
from pathlib import Path

import igraph
import numpy as np
import pandas as pd
from scipy import stats

import ccmnet_py as ccm

SCHOOLS = {
    "mesa": ("statnet/faux.mesa.high_edges.csv", "statnet/faux.mesa.high_nodes.csv", "Grade"),
    "magnolia": (
        "statnet/faux.magnolia.high_edges.csv",
        "statnet/faux.magnolia.high_nodes.csv",
        "Grade",
    ),
    "10": ("add_health/edgelist10.dat", "add_health/node_data10.dat", "grade"),
    "50": ("add_health/edgelist50.dat", "add_health/node_data50.dat", "grade"),
}
DRAWS, TOLERANCE = 2000, 0.1
# The sizes of the calculations: draws from each target, independent walkers and their sweeps, and
# the batches of matrices for importance sampling.
POOL, WALKERS, SWEEPS = 200_000, 20_000, 40
BATCHES, BATCH = 16, 200_000
rng = np.random.default_rng(1)


def read(school):
    """The network, and each node's grade, with 0 for those that have none."""
    *paths, column = SCHOOLS[school]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ccm.DataWarning)
        g = ccm.read_network(*(Path(os.environ["CCMNET_DATA"]) / path for path in paths))
    return g, g.nodes[column].fillna(0).astype(int).to_numpy()


def degrees_alone(g):
    """Analysis 1."""
    target = ccm.posterior.dirichlet_multinomial(np.bincount(g.degrees), prior=1)
    model = ccm.CCM(g.n, {ccm.DegreeDistribution(): target})
    return model, lambda: degree_reference(target.alpha, g.n)


def degree_reference(alpha, n):
    """NumPy's draws, less those that igraph finds no network for."""
    pool = rng.multinomial(n, rng.dirichlet(alpha, WALKERS))
    degrees = np.arange(len(alpha))
    kept = [igraph.is_graphical(np.repeat(degrees, row).tolist()) for row in pool]
    return pool, np.array(kept, dtype=float)


def degrees_with_mixing(g, grades, by_grade):
    """Analyses 3 and 5: the model, and a function that gives classes and weights for it."""
    degrees = np.bincount(np.asarray(g.edges).ravel(), minlength=len(grades))
    table = pd.DataFrame({"degree": degrees, "grade": grades})
    targets = ccm.posterior.from_sample(table, group="grade" if by_grade else None, prior=1)
    targets = dict(sorted(targets.items(), key=lambda item: item[0].group))
    means = ccm.Mixing().of(g, grades).to_numpy() + 0.5
    population = ccm.Population(len(grades), groups=grades)
    model = ccm.CCM(population, {**targets, ccm.Mixing(): ccm.Poisson(means)})
    alphas = [target.alpha for target in targets.values()]
    return model, lambda: mixing_reference(alphas, np.unique(grades, return_counts=True)[1], means)


def mixing_reference(alphas, sizes, means):
    """Walkers on the mixing alone, weighted by the chance that the degrees have the right sums.

    Each then takes degree distributions with those sums from a pool of the target's own draws.
    """
    first, second = np.tril_indices(len(sizes))
    dyads = np.where(
        first == second, sizes[first] * (sizes[first] - 1) // 2, sizes[first] * sizes[second]
    )
    ends = np.eye(len(sizes), dtype=int)[first] + np.eye(len(sizes), dtype=int)[second]
    if len(alphas) == 1:
        sizes, ends = [sizes.sum()], ends.sum(axis=1, keepdims=True)
    pools = [rng.multinomial(n, rng.dirichlet(a, POOL)) for n, a in zip(sizes, alphas, strict=True)]
    sums = [pool @ np.arange(pool.shape[1]) for pool in pools]
    tallies = np.array(
        [np.bincount(own, minlength=4 * int(means.sum()) + np.max(sums)) for own in sums]
    )
    logs, groups = np.log(tallies + 1e-9), np.arange(len(pools))

    cells = np.minimum(rng.poisson(means, (WALKERS, len(means))), dyads)
    totals = cells @ ends
    for k in list(range(len(means))) * SWEEPS:
        change, own = rng.poisson(means[k], WALKERS) - cells[:, k], groups[ends[k] > 0]
        after = totals[:, own] + change[:, None] * ends[k, own]
        ratio = np.exp((logs[own, after] - logs[own, totals[:, own]]).sum(axis=1))
        change *= (rng.random(WALKERS) < ratio) & (cells[:, k] + change <= dyads[k])
        cells[:, k] += change
        totals[:, own] += change[:, None] * ends[k, own]
    picked = [
        pool[matching(own, total)] for pool, own, total in zip(pools, sums, totals.T, strict=True)
    ]
    kept = (tallies[groups, totals] > 0).all(axis=1)
    if len(alphas) > 1:
        for s, t, edges in zip(first, second, cells.T, strict=True):
            kept &= edges * (1 + (s == t)) <= most_ends(picked, s, t)
            kept &= edges <= most_ends(picked, t, s)
    return np.hstack([*picked, cells]), kept.astype(float)


def most_ends(distributions, s, t):
    """Each node of group s can be joined once to each other node of group t that has an edge."""
    partners = np.maximum(distributions[t][:, 1:].sum(axis=1, keepdims=True) - (s == t), 0)
    return (distributions[s] * np.minimum(range(distributions[s].shape[1]), partners)).sum(axis=1)


def matching(keys, wanted):
    """For each wanted key, a random index that has it, if there is one."""
    tally = np.bincount(keys, minlength=wanted.max() + 1)
    place = (np.cumsum(tally) - tally)[wanted] + (rng.random(len(wanted)) * tally[wanted]).astype(
        int
    )
    return np.argsort(keys, kind="stable")[place.clip(max=len(keys) - 1)]


def degree_mixing(g, grades):
    """Analysis 6."""
    mean, covariance = ccm.ns_multinomial(g, "degmixing")
    model = ccm.CCM(len(grades), {ccm.DegreeMixing(): ccm.MultivariateNormal(mean, covariance)})
    return model, lambda: degree_mixing_reference(mean, len(grades))


def normal_counts(mean):
    if mean == 0:
        return np.zeros(POOL // 4, dtype=np.int16)
    values = np.arange(int(mean + 10 * mean**0.5), dtype=np.int16)
    density = stats.norm.pdf(values, mean, mean**0.5)
    return rng.choice(values, POOL // 4, p=density / density.sum())


def degree_mixing_reference(mean, n):
    """Importance sampling. Given their sum, the cells are independent, with variance = mean.

    From the largest degree k down, a row of cells is drawn from those that make the ends at k a
    multiple of k, and weighted by their share. Matrices with the wrong sum or no network go.
    """
    largest = int((2 * len(mean)) ** 0.5)
    first, second = np.tril_indices(largest)
    rows = [np.column_stack([normal_counts(m) for m in mean[first == k]]) for k in range(largest)]
    residues = [(row.sum(axis=1) + row[:, -1]) % (k + 1) for k, row in enumerate(rows)]
    found, weights = [], []
    for _ in range(BATCHES):
        ends, weight = np.zeros((BATCH, largest), dtype=np.int16), np.ones(BATCH)
        edges, chosen = np.zeros(BATCH, dtype=int), {}
        for k in reversed(range(largest)):
            wanted = -ends[:, k] % (k + 1)
            weight *= np.bincount(residues[k], minlength=k + 1)[wanted] * (k + 1) / len(rows[k])
            chosen[k] = matching(residues[k], wanted)
            ends[:, : k + 1] += rows[k][chosen[k]]
            edges += rows[k].sum(axis=1)[chosen[k]]
        kept = edges == mean.sum()
        found.append(np.hstack([rows[k][chosen[k][kept]] for k in range(largest)]))
        weights.append(weight[kept])
    cells = np.concatenate(found).astype(int)
    nodes = cells @ (np.eye(largest)[first] + np.eye(largest)[second]) // np.arange(1, largest + 1)
    dyads = np.where(
        first == second,
        nodes[:, first] * (nodes[:, first] - 1) / 2,
        nodes[:, first] * nodes[:, second],
    )
    realisable = (cells <= dyads).all(axis=1) & (nodes.sum(axis=1) <= n)
    return cells, np.concatenate(weights) * realisable


def check(school, analysis):
    g, grades = read(school)
    start = time.process_time()
    if analysis == "1":
        model, reference = degrees_alone(g)
    elif analysis == "6":
        model, reference = degree_mixing(g, grades)
    else:
        model, reference = degrees_with_mixing(g, grades, by_grade=analysis == "5")
    model._source.take(100, 1, model._plan.run())
    seconds = time.process_time() - start
    names = model._plan.columns.names
    drawn = model._source.take(DRAWS, 1, model._plan.run())[:, : len(names)]
    classes, weights = reference()
    mean = np.average(classes, axis=0, weights=weights)
    variance = np.average((classes - mean) ** 2, axis=0, weights=weights)
    # An entry may be so rare that only one of the two ever meets it.
    spread = np.sqrt(np.where(variance > 0, variance, drawn.var(axis=0)))
    gaps = abs(drawn.mean(axis=0) - mean) / np.where(spread > 0, spread, 1)
    effective = weights.sum() ** 2 / (weights**2).sum()
    print(
        f"{school:9}{analysis}  {seconds:4.1f} s  gap {gaps.max():.3f} at {names[gaps.argmax()]}, "
        f"from {effective:,.0f} effective draws",
        *model._source.warnings,
        flush=True,
    )
    return gaps.max() < TOLERANCE and not model._source.warnings


if __name__ == "__main__":
    every = [f"{school}:{analysis}" for school in SCHOOLS for analysis in "1356"]
    passed = [check(*name.split(":")) for name in sys.argv[1:] or every]
    sys.exit(not all(passed))
