"""Drawing networks and writing them out, for the commands that do."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from .. import ERGM, Sample, compare, load
from .._io.writing import write_table
from .output import number, save_figure

FILES = (
    "sample.ccm",
    "statistics.csv",
    "networks.csv",
    "nodes.csv",
    "plot.png",
    "summary.txt",
    "ergm.ccm",
    "ergm_statistics.csv",
)


def add_drawing_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("drawing").add_argument
    add("--size", type=number, metavar="N", help="networks to draw (default: 1000)")
    add("--seed", type=number, metavar="N", help="default: a fresh one, which is printed")
    add("--method", choices=["direct", "mcmc"], help="default: direct")
    add("--workers", type=number, metavar="N", help="threads (default: one for each core)")
    add("--scheduler", metavar="ADDRESS", help="draw on the Dask cluster with this scheduler")
    add(
        "--ergm",
        nargs="?",
        const="builtin",
        choices=["builtin", "r"],
        help="also fit the ERGM with the same means, and plot the two together",
    )
    add("--no-edges", action="store_true", help="keep the networks in sample.ccm alone")


def samples_drawn(options: argparse.Namespace) -> list[str]:
    return ["sample.ccm", "ergm.ccm"] if options.ergm else ["sample.ccm"]


def _client(address: str | None) -> Any:
    if address is None:
        return nullcontext()
    try:
        from distributed import Client
    except ImportError:
        raise ImportError('--scheduler needs Dask: pip install "distributed"') from None
    client = Client(address)
    if not client.nthreads():
        print(f"Waiting for workers to join {address}.", file=sys.stderr)
    return client


def draw_into(
    stage: Path,
    model: Any,
    fit_ergm: Callable[..., ERGM] | None,
    options: argparse.Namespace,
    settings: Mapping[str, Any],
) -> str:
    """Draws the networks, writes every file except the summary, and returns the summary's text.

    The command's options override the model file's `settings`.
    """
    given = {name: getattr(options, name) for name in ("size", "seed", "method")}
    chosen = {"size": 1000, **settings, **{k: v for k, v in given.items() if v is not None}}
    path = stage / "sample.ccm"
    if "seed" not in chosen and path.exists():
        chosen["seed"] = load(path).seed
    shared = {"workers": options.workers, "overwrite": options.overwrite}
    with _client(options.scheduler) as client:
        sample = model.sample(**chosen, **shared, path=path, client=client)
        summary, figure = repr(sample.summary()), None
        if options.ergm and fit_ergm:
            fit = fit_ergm(backend=options.ergm, seed=sample.seed, workers=options.workers)
            # The ERGM's sample is never resumed, since a fit that ran out of time may differ when
            # the command is repeated.
            shared |= {"overwrite": True, "client": None if options.ergm == "r" else client}
            rival = fit.sample(len(sample), seed=sample.seed, path=stage / "ergm.ccm", **shared)
            write_table(rival.stats.rename_axis("draw"), stage / "ergm_statistics.csv", index=True)
            comparison = compare({"CCM": sample, "ERGM": rival}, measures=[])
            summary, figure = f"{summary}\n\n{fit!r}\n\n{comparison!r}", comparison.plot()
    write_sample(stage, sample, figure, edges=not options.no_edges)
    return summary


def write_sample(stage: Path, sample: Sample, figure: Any, *, edges: bool) -> None:
    """Its tables, and the figure or else its own plot."""
    write_table(sample.stats.rename_axis("draw"), stage / "statistics.csv", index=True)
    if edges:
        sample.to_csv(stage / "networks.csv", stage / "nodes.csv")
    save_figure(sample.plot() if figure is None else figure, stage / "plot.png")
