"""Import time, the memory of a streamed run, and the papers. Run it on an idle Linux machine.

python benchmarks/package.py [import] [streaming] [quick] [papers]

Each figure is from a fresh process.
"""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from measure import report, timed
from workloads import ALPHA

_STREAMED = f"""
import sys, ccmnet_py as ccm
model = ccm.CCM(1000, {{ccm.DegreeDistribution(): ccm.DirichletMultinomial({ALPHA})}})
sample = model.sample(int(sys.argv[1]), seed=1, path=sys.argv[2])
assert sum(len(network.edges) for network in sample.networks)
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def python(*arguments: object) -> bytes:
    return subprocess.check_output([sys.executable, *map(str, arguments)])


def start() -> None:
    report(
        "Starting Python and importing", timed(partial(python, "-c", "import ccmnet_py"), 9)[0], "s"
    )


def streaming() -> None:
    """Workload A, written and then read back."""
    for size in (20_000, 200_000):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "study.ccm")
            seconds, kilobytes = timed(partial(python, "-c", _STREAMED, size, path))
            label = f"{size:,} networks, {path.stat().st_size / 1e6:,.0f} MB, {seconds:.0f} s"
            report(label, float(kilobytes) / 1000, "MB at the peak")


def papers(*options: str) -> None:
    command = ("reproduce", "all", *options)
    with tempfile.TemporaryDirectory() as folder:
        seconds, _ = timed(partial(python, "-m", "ccmnet_py", *command, "--out", folder))
    report(" ".join(command), seconds, "s")


PARTS = {
    "import": start,
    "streaming": streaming,
    "quick": partial(papers, "--quick"),
    "papers": papers,
}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
