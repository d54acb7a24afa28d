"""How often `differing` and `against` find a difference at the 5% level, with none and with one.

Usage: python benchmarks/levels.py [repeats] [independent | chains]
"""

import gc
import sys
import warnings

import numpy as np
import pandas as pd
from scipy import signal, stats

import ccmnet_py as ccm

# Rare and common counts, a skewed law and a normal one.
LAWS = [stats.poisson(0.02), stats.poisson(3), stats.lognorm(1), stats.norm()]
# The two sizes, and the correlation of each sample's successive draws.
DESIGNS = {
    "independent": [(20, 20, 0, 0), (20, 2000, 0, 0), (200, 2000, 0, 0), (2000, 2000, 0, 0)],
    "chains": [
        (20, 2000, 0.5, 0),
        (100, 2000, 0.3, 0),
        (100, 100, 0.5, 0.5),
        (200, 2000, 0.9, 0),
        (2000, 2000, 0.9, 0.9),
    ],
}
CHAINS = 4


def _quantiles(law, levels):
    """SciPy's own are slow for counts."""
    if hasattr(law.dist, "pmf"):
        return np.searchsorted(law.cdf(np.arange(40)), levels).astype(float)
    return law.ppf(levels)


def draw(rng: np.random.Generator, size: int, memory: float, shift: float = 0) -> ccm.Sample:
    """A column from each law, through a normal autoregression. `shift` moves the last one."""
    noise = rng.normal(size=(size // CHAINS, CHAINS, len(LAWS)))
    noise[1:] *= np.sqrt(1 - memory**2)
    levels = stats.norm.cdf(signal.lfilter([1], [1, -memory], noise, axis=0)).reshape(size, -1)
    table = pd.DataFrame({f"x{k}": _quantiles(law, levels[:, k]) for k, law in enumerate(LAWS)})
    table.iloc[:, -1] += shift
    details = {"chains": CHAINS, "diagnostics": {"independent": not memory}}
    return ccm.Sample(table, [], model=None, method="", seed=0, **details)


def verdicts(first: ccm.Sample, second: ccm.Sample) -> list[bool]:
    """Whether there was a test, and whether each finds a difference. The last is Welch's t."""
    found = ccm.compare({"first": first, "second": second}, measures=[])
    against = found.against("second").p_adjusted
    welch = stats.ttest_ind(first.stats, second.stats, equal_var=False).pvalue
    return [
        against.notna().any(),
        bool(found.differing()),
        (against <= 0.05).any(),
        np.nanmin(welch) * np.isfinite(welch).sum() <= 0.05,
    ]


def main(repeats: int, kinds: list[str]) -> None:
    warnings.simplefilter("ignore")
    rng = np.random.default_rng(1)
    # statsmodels collects garbage at every call, which is quick once the imports are set aside.
    verdicts(draw(rng, 100, 0.1), draw(rng, 100, 0))
    gc.freeze()
    print("design: shares [tested, differing, against, plain Welch] with no shift, and with one")
    for design in (design for kind in kinds for design in DESIGNS[kind]):
        first, second, *memory = design
        # Four standard errors.
        shift = 4 * np.sqrt(
            sum((1 + m) / (1 - m) / n for m, n in zip(memory, design, strict=False))
        )
        rates = [
            np.mean(
                [
                    verdicts(draw(rng, first, memory[0], by), draw(rng, second, memory[1]))
                    for _ in range(times)
                ],
                axis=0,
            ).round(3)
            for by, times in [(0, repeats), (shift, repeats // 5)]
        ]
        print(design, *rates, flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 400, sys.argv[2:] or list(DESIGNS))
