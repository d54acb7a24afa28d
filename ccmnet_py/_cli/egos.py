"""`ccmnet sample --egos`: the model of an egocentric survey."""

from __future__ import annotations

import argparse

from .. import CCM, Population, posterior
from .._graph.files.ties import NODE
from .._io.table import read_table
from .node_file import read_population


def _population(options: argparse.Namespace) -> Population:
    if (options.nodes is None) == (options.population is None):
        raise ValueError(
            "--egos needs either --nodes, a table of the population's attributes, or else "
            "--population, its size, if the formula names no attribute"
        )
    limit = {"max_degree": options.max_degree}
    if options.nodes is None:
        return Population(options.population, **limit)
    if options.nodes.isdigit():
        return Population(int(options.nodes), **limit)
    table = read_table("--nodes", options.nodes, NODE)
    grouped = "group" in options.formula and table.find(["group"]) is not None
    return read_population(table, {**limit, "groups": "group"} if grouped else limit)


def survey_model(options: argparse.Namespace) -> CCM:
    if None in (options.egos, options.alters, options.formula):
        raise ValueError("--egos, --alters and --formula go together")
    for name in ("prior", "resolution"):
        if getattr(options, name) is not None:
            raise ValueError(f"--{name} does not go with --egos")
    population = _population(options)
    targets = posterior.from_egos(options.egos, options.alters, options.formula, population)
    return CCM(population, targets)
