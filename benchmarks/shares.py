"""How far a target on a share moves the number of edges from its own target, in its sd."""

import sys
import time
import warnings

import numpy as np
from scipy import stats

import ccmnet_py as ccm

CROSS, MIXING = ccm.CrossGroupEdges(proportions=True), ccm.Mixing(proportions=True)
BY_DEGREE = ccm.DegreeMixing(3, proportions=True)
NEAR = ccm.Normal(0.3, sd=0.05)
WIDE = stats.lognorm(0.3, scale=300)
ENDS = np.array([23, 66, 44, 20, 120, 80]) / 353
# The nodes, the target on edges, the share and its target.
CASES = {
    "log-normal edges": (200, stats.lognorm(0.67, scale=251), CROSS, NEAR),
    "normal edges": (200, stats.norm(300, 100), CROSS, NEAR),
    "fixed share": (200, stats.poisson(330), CROSS, ccm.Fixed(0.37)),
    "three shares": (200, WIDE, MIXING, ccm.Normal([0.3, 0.3, 0.4], sd=0.05)),
    "three narrow shares": (200, WIDE, MIXING, ccm.Normal([0.3, 0.3, 0.4], sd=0.001)),
    "three fixed shares": (200, WIDE, MIXING, ccm.Fixed([0.31, 0.37, 0.32])),
    "beta share": (200, WIDE, CROSS, ccm.Beta(3, 7)),
    "own density": (200, WIDE, CROSS, ccm.LogDensity(lambda x: -abs(x - 0.3) / 0.02)),
    "degree mixing": (2000, WIDE, BY_DEGREE, ccm.Normal(ENDS, sd=0.02)),
    "fixed degree mixing": (2000, WIDE, BY_DEGREE, ccm.Fixed(ENDS)),
    "large": (100_000, stats.lognorm(0.3, scale=150_000), CROSS, NEAR),
    "large, three": (100_000, stats.norm(150_000, 3e4), MIXING, ccm.Normal([1 / 3] * 3, sd=0.02)),
    "large, fixed": (100_000, stats.poisson(150_000), CROSS, ccm.Fixed(0.37)),
    "large, range": (100_000, stats.poisson(150_000), CROSS, ccm.Uniform(0.3, 0.4)),
    "large, beta": (100_000, stats.poisson(150_000), CROSS, ccm.Beta(30, 70)),
}


def main(names: list[str]) -> None:
    warnings.simplefilter("ignore", ccm.SamplingWarning)
    for name in names or CASES:
        nodes, law, share, target = CASES[name]
        population = ccm.Population(nodes, groups={"a": nodes // 2, "b": nodes // 2})
        began = time.process_time()
        model = ccm.CCM(population, {ccm.Edges(): law, share: target})
        built = time.process_time()
        edges = model.sample_target(20_000, seed=1)["edges"]
        line = (
            f"{name:20} moved {(edges.mean() - law.mean()) / law.std():+.3f}, sd ratio "
            f"{edges.std() / law.std():.3f}; built in {built - began:.1f} s, 20,000 values in "
            f"{time.process_time() - built:.1f} s"
        )
        print(line, *model._plan.share_warnings, *model._source.warnings, flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
