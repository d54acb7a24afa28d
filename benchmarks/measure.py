"""What the benchmarks share."""

import shutil
import subprocess
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from arviz_stats.base import array_stats


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The median seconds, and the last result."""
    seconds = []
    for _ in range(repeats):
        result = None  # Frees the last result before the clock starts.
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return float(np.median(seconds)), result


def effective_size(stats: pd.DataFrame, chains: int = 1) -> float:
    """The smallest bulk effective sample size over the columns that vary, and at most the size."""
    size = len(stats) // chains * chains
    columns = [stats[name].to_numpy(float)[:size] for name in stats if stats[name].nunique() > 1]
    return min([size, *(array_stats.ess(column.reshape(-1, chains).T) for column in columns)])


def has_r_package(name: str) -> bool:
    if shutil.which("Rscript") is None:
        return False
    test = f'quit(status = !requireNamespace("{name}", quietly = TRUE))'
    return subprocess.run(["Rscript", "-e", test], capture_output=True).returncode == 0


def report(label: str, ours: float, unit: str, peers: dict[str, float] | None = None) -> None:
    def number(value: float) -> str:
        return f"{value:.3g}" if value < 1000 else f"{value:,.0f}"

    line = f"{label:<40}{number(ours):>12} {unit}"
    for peer, theirs in (peers or {}).items():
        speedup = theirs / ours if unit == "s" else ours / theirs
        line += f"; {peer} {number(theirs)} ({speedup:.1f}x)"
    print(line, flush=True)
