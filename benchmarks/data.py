"""From data to networks, on one core: the survey estimate, and section 6 of Goyal et al. (2014)."""

import warnings
from importlib.resources import files

from measure import effective_size, report, timed

import ccmnet_py as ccm

DATA = files("ccmnet_py") / "data"


def schools() -> ccm.Sample:
    targets = ccm.posterior.from_networks(DATA / "add_health_summaries.csv")
    population = ccm.Population(1000, groups={"male": 500, "female": 500})
    return ccm.CCM(population, targets).sample(1000, seed=1, workers=1)


if __name__ == "__main__":
    warnings.simplefilter("ignore", ccm.DataWarning)
    tables = [DATA / f"survey_{name}.csv" for name in ("degrees", "mixing", "population")]
    report("The survey estimate, first call", timed(lambda: ccm.estimate_survey(*tables))[0], "s")
    seconds, sample = timed(schools)
    report("1,000 schools", seconds, "s")
    report("    smallest effective size", effective_size(sample.stats, sample.chains), "")
