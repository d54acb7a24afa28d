"""The error of each approximate ratio of method="mcmc", by network size.

python benchmarks/accuracy.py [part of a label]

The reference is the target restricted to realisable values: the direct sampler's draws. An error is
the largest over a model's columns, in the reference's standard deviations.
"""

import sys
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

import ccmnet_py as ccm

DRAWS = 8000
SHARES = np.array([0.1, 0.3, 0.35, 0.25])


def degrees() -> Any:
    return ccm.DirichletMultinomial(60 * SHARES)


def around(mean: Any) -> Any:
    return ccm.MultivariateNormal(mean, np.diag(np.atleast_1d(mean) + 0.25))


def models(n: int) -> Iterator[tuple[str, Callable[[], ccm.CCM]]]:
    """Sparse models with degrees up to 3, whose mixing is near that of random pairing."""
    edges = n * (SHARES @ np.arange(4)) / 2 * 0.9
    ends = SHARES[1:] * np.arange(1, 4) / (SHARES @ np.arange(4))
    halves, groups = (n // 2, n - n // 2), np.arange(n) % 2

    def joint(shares: Any) -> Any:
        return around(
            edges
            * (np.outer(shares, shares) * (2 - np.eye(len(shares))))[np.tril_indices(len(shares))]
        )

    def model(targets: dict[Any, Any], sizes: Any = n, **options: Any) -> Callable[[], ccm.CCM]:
        return lambda: ccm.CCM(ccm.Population(sizes, groups=groups, **options), targets)

    across = around(edges * np.outer(ends, ends).ravel())
    cross = {ccm.CrossGroupEdges(): around(0.4 * edges)}
    yield "Degree distribution", model({ccm.DegreeDistribution(): degrees()})
    by_group = {ccm.DegreeDistribution(group): degrees() for group in (0, 1)}
    yield "Degree distributions by group, mixing", model(by_group | cross)
    yield "Degree mixing", model({ccm.DegreeMixing(): joint(ends)})
    triangles = {ccm.Triangles(): around(n / 50 + 0.5)}
    yield "Degree mixing, triangles", model({ccm.DegreeMixing(): joint(ends), **triangles})
    two = np.tile([0.3, 0.7], 2) / 2
    edges *= 0.7
    yield "Degree mixing by group", model({ccm.DegreeMixing(by_group=True): joint(two)})
    by_mode = {ccm.DegreeDistribution(mode=mode): degrees() for mode in (1, 2)}
    yield "Two modes: degree distributions", model(by_mode, halves)
    blocks = {ccm.DegreeDistribution(g, mode=m): degrees() for m in (1, 2) for g in (0, 1)}
    yield "Two modes: degree distributions by group, mixing", model(blocks | cross, halves)
    yield "Two modes: degree mixing", model({ccm.DegreeMixing(3): across}, halves)
    half = np.resize([2, 1, 3 if n > 7 else 2], n // 2)
    fixed = np.concatenate([half, half[::-1], [0] if n % 2 else []])
    for label, sizes in (("Fixed degrees", n), ("Two modes, fixed degrees", halves)):
        yield f"{label}: mixing", model(cross, sizes, degrees=fixed)
        yield (
            f"{label}: degree mixing",
            model({ccm.DegreeMixing(): ccm.Uniform()}, sizes, degrees=fixed),
        )


def errors(model: ccm.CCM) -> str:
    complete = not any(isinstance(statistic, ccm.Triangles) for statistic in model.targets)
    exact = (
        model.sample_target(4 * DRAWS, seed=1) if complete else model.sample(DRAWS, seed=1).stats
    )
    chain = model.sample(DRAWS, method="mcmc", seed=1).stats
    varying = exact.columns[exact.std() > 0]
    mean = (abs(chain.mean() - exact.mean()) / exact.std())[varying].max()
    spread = abs(chain.std() / exact.std() - 1)[varying].max()
    return f"{mean:.2f} / {spread:.0%}"


if __name__ == "__main__":
    wanted = " ".join(sys.argv[1:])
    warnings.simplefilter("ignore", ccm.SamplingWarning)
    table = pd.DataFrame(
        {
            n: {label: errors(make()) for label, make in models(n) if wanted in label}
            for n in (7, 30, 500)
        }
    )
    print(table.to_string())
