"""`ccmnet estimate`: from a survey of both sexes to estimates, and to networks."""

from __future__ import annotations

import argparse
from functools import partial
from typing import Any

import pandas as pd

from .. import estimate_survey
from .._io.writing import write_table
from .._survey.likelihood import FORMS
from .drawing import FILES, add_drawing_options, draw_into, samples_drawn
from .output import add_output_options, finish, staged, use_files_for_plots

_TABLES = ("degree_estimates.csv", "mixing_estimates.csv", "concurrency.csv")


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "estimate",
        help="reconcile men's and women's survey reports",
        description="Estimate degree distributions and mixing totals on which both sexes' reports "
        f"agree (Admiraal and Handcock 2016). Writes {', '.join(_TABLES)} and summary.txt, and "
        "with --scale what ccmnet sample writes.",
    )
    columns = {
        "degrees": "sex, group, degree, count",
        "mixing": "sex, group, partner_group, count",
        "population": "sex, group, size",
    }
    add = parser.add_argument
    for name, listed in columns.items():
        add(f"--{name}", required=True, metavar="FILE", help=f"columns {listed}")
    add("--form", choices=list(FORMS), default="free", help="of the mixing (default: free)")
    add("--scale", type=float, metavar="X", help="draw networks of X times the population")
    add_drawing_options(parser)
    add_output_options(parser, "estimates")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    drawing = "size", "seed", "method", "workers", "scheduler", "ergm"
    given = [name for name in drawing if getattr(options, name) is not None]
    if given and options.scale is None:
        raise ValueError(f"--{given[0]} is for drawing networks, which needs --scale")
    use_files_for_plots()
    found = estimate_survey(options.degrees, options.mixing, options.population, form=options.form)
    matrices = {
        "total": found.mixing_totals,
        "total_se": found.mixing_totals_se,
        "alpha": found.alpha,
        "alpha_se": found.alpha_se,
    }
    mixing = pd.DataFrame({name: matrix.stack() for name, matrix in matrices.items()})
    model = None if options.scale is None else found.ccm(options.scale)
    inputs = options.degrees, options.mixing, options.population
    samples = [] if model is None else samples_drawn(options)
    with staged(options.out, _TABLES + FILES, options.overwrite, inputs, samples) as stage:
        summary, drawn = repr(found), None
        if model is not None:
            fit_ergm = partial(found.fit_ergm, options.scale)
            drawn = draw_into(stage, model, fit_ergm, options, {})
            summary += f"\n\n{drawn.summary}"
        for name, table in zip(_TABLES, (found.degrees, mixing, found.concurrency), strict=True):
            write_table(table, stage / name, index=True)
        report = finish(stage, summary, options.out)
    print(report)
    if drawn is not None:
        drawn.raise_any_failure()
