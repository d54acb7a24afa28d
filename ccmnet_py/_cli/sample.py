"""`ccmnet sample`: from observed degrees to an ensemble of networks."""

from __future__ import annotations

import argparse
from typing import IO, Any

import numpy as np
import pandas as pd

from .. import CCM, compare, posterior, read_network
from .._engine import Batch
from .output import add_output_options, number, save_figure, staged, use_files_for_plots

_FILES = ("networks.csv", "statistics.csv", "plot.png", "summary.txt")
_ERGM_FILES = ("ergm_statistics.csv",)


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "sample",
        help="draw networks from observed degrees",
        description="Draw networks whose degree distribution carries the uncertainty of the data: "
        f"its Dirichlet-multinomial posterior predictive. Writes {', '.join(_FILES)}.",
    )
    add = parser.add_argument
    data = parser.add_mutually_exclusive_group(required=True).add_argument
    data(
        "--degrees",
        metavar="FILE",
        help="a degree for each sampled node, or columns degree and count",
    )
    data(
        "--edges",
        metavar="FILE",
        help="an observed network: an edge list, matrix, GraphML, Pajek or DL",
    )
    add(
        "--nodes",
        metavar="FILE|N",
        help="with an edge list: a table of its nodes, or their number, to count isolates",
    )
    add(
        "--population",
        type=number,
        metavar="N",
        help="nodes in each network (default with --edges: as observed)",
    )
    add("--size", type=number, default=1000, metavar="N", help="networks to draw (default: 1000)")
    add(
        "--prior",
        type=float,
        default=1.0,
        metavar="X",
        help="prior count for each degree (default: 1)",
    )
    add("--max-degree", type=number, metavar="K", help="default: the largest in the data")
    add("--method", choices=["direct", "mcmc"], default="direct", help="default: direct")
    add("--seed", type=number, metavar="N", help="default: a fresh one, which is printed")
    add("--workers", type=number, metavar="N", help="threads (default: one for each core)")
    add(
        "--ergm",
        nargs="?",
        const="builtin",
        choices=["builtin", "r"],
        help="also fit the ERGM with the same means, and plot the two together",
    )
    add_output_options(parser)
    parser.set_defaults(run=run)


def _model(options: argparse.Namespace) -> CCM:
    population, observed = options.population, None
    if options.edges is not None:
        counted = options.nodes is not None and options.nodes.isdigit()
        nodes = {"n": int(options.nodes)} if counted else {"nodes": options.nodes}
        observed = read_network(options.edges, **nodes)
        if observed.two_mode:
            raise ValueError(f"{options.edges} has two modes, and --edges takes one")
        population = observed.n if population is None else population
    elif population is None or options.nodes is not None:
        raise ValueError("--degrees goes with --population, and not with --nodes")
    data = options.degrees if observed is None else observed.degrees
    return CCM(
        population, posterior.from_sample(data, prior=options.prior, max_degree=options.max_degree)
    )


class _EdgeWriter:
    """Writes a row for each edge. Draws and nodes count from 0."""

    def __init__(self, file: IO[str]) -> None:
        self._file, self._written = file, 0
        file.write("draw,source,target\n")

    def __call__(self, batch: Batch) -> None:
        draws = np.repeat(np.arange(len(batch)) + self._written, np.diff(batch.offsets))
        rows = pd.DataFrame(batch.edges, index=draws)
        rows.to_csv(self._file, header=False, lineterminator="\n")
        self._written += len(batch)


def run(options: argparse.Namespace) -> None:
    use_files_for_plots()
    model = _model(options)
    sampler = model._sampler(options.size, options.method, options.seed, 1, {})
    files = _FILES + _ERGM_FILES * bool(options.ergm)
    with staged(options.out, files, options.overwrite) as stage:
        with open(stage / "networks.csv", "w", encoding="utf-8", newline="") as file:
            sample = model._collect(sampler, options.workers, None, True, _EdgeWriter(file))
        sample.stats.to_csv(stage / "statistics.csv", index_label="draw")
        summary = repr(sample.summary())
        if options.ergm:
            fit = model.fit_ergm(options.ergm, seed=sample.seed, workers=options.workers)
            rival = fit.sample(len(sample), seed=sample.seed, workers=options.workers)
            rival.stats.to_csv(stage / _ERGM_FILES[0], index_label="draw")
            comparison = compare({"CCM": sample, "ERGM": rival}, measures=[])
            summary += f"\n\n{fit!r}\n\n{comparison!r}"
        save_figure(comparison.plot() if options.ergm else sample.plot(), stage / "plot.png")
        (stage / "summary.txt").write_text(summary + "\n", encoding="utf-8")
    print(f"{summary}\n\nWrote {', '.join(files)} to {options.out}")
