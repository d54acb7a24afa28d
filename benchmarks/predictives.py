"""The predictives from several networks, on the 79 usable Add Health schools.

python benchmarks/predictives.py [coverage] [simulated] [centre] [speed]

`speed` needs an idle machine, and counts seconds of CPU on one core.
"""

import sys
import time
from importlib.resources import files

import numpy as np
import pandas as pd
from measure import report

import ccmnet_py as ccm

TABLE = pd.read_csv(files("ccmnet_py") / "data" / "add_health_summaries.csv", comment="#")
SCHOOLS = TABLE.query("females >= 10")
TARGETS = ccm.posterior.from_networks(SCHOOLS, predictive="hierarchical")


def model(nodes: int) -> ccm.CCM:
    return ccm.CCM(
        ccm.Population(nodes, groups={"male": nodes // 2, "female": nodes // 2}), TARGETS
    )


def coverage() -> None:
    print(ccm.posterior.leave_one_out(SCHOOLS, predictive="hierarchical", size=4000, seed=1))
    few = [SCHOOLS[first::13] for first in range(13)]
    checks = [ccm.posterior.leave_one_out(own, predictive="hierarchical", seed=1) for own in few]
    print("In sets of six or seven schools:")
    print(type(checks[0])(pd.concat([check.table for check in checks])))


def simulated() -> None:
    """Studies of networks with 300 nodes and Poisson degrees, around means of 8 ± 1.5."""
    rng = np.random.default_rng(1)

    def degrees(networks: int) -> np.ndarray:
        return rng.poisson(abs(rng.normal(8, 1.5, (networks, 1))), (networks, 300))

    for networks in (2, 3, 5, 10, 30):
        covered = []
        for study in range(60):
            table = pd.DataFrame([np.bincount(row, minlength=50) for row in degrees(networks)])
            targets = ccm.posterior.from_networks(
                table.add_prefix("deg"), predictive="hierarchical"
            )
            shares = ccm.CCM(300, targets).sample_target(500, seed=study)
            low, high = np.quantile(shares @ np.arange(shares.shape[1]), [0.025, 0.975])
            covered.append(pd.Series(degrees(200).mean(axis=1)).between(low, high).mean())
        print(f"{networks} networks: 95% intervals cover {np.mean(covered):.0%}", flush=True)


def centre() -> None:
    for nodes in (100, 1000, 10_000):
        shares = model(nodes).sample_target(20_000, seed=1).filter(regex="^deg")
        degrees = shares.columns.str.extract(r"deg(\d+)")[0].astype(int).to_numpy()
        means = shares @ degrees / 2
        print(f"{nodes:,} nodes: mean degree {means.mean():.3f} ± {means.std():.3f}")


def speed() -> None:
    start = time.process_time()
    model(1000).sample(1000, seed=1, workers=1)
    report("1,000 schools of 1,000", time.process_time() - start, "s")


if __name__ == "__main__":
    for part in (coverage, simulated, centre, speed):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
