"""A sample to its file. docs/long-studies.md describes the format."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .._engine.batch import Batch
from .._graph.directed import is_directed
from .._io.archive import archive_in
from .._io.atomic import writing
from .._io.values import storable
from .calls import describe, describe_model
from .draws import Draws
from .networks import Networks

RUN_DETAILS = ("method", "seed", "chains", "settings", "diagnostics", "guarantee", "warnings")
CCMNET_ARGUMENTS = ("population", "network_stats", "prob_distr", "prob_distr_params", "cov_pattern")
DIRECTED_IS_NOT_SAVED = (
    "the networks are directed, which a .ccm file cannot hold; use the sample's to_csv or "
    "to_graphml, or r_bridge.save_r"
)


def unfinished_folder(path: Path) -> Path:
    return path.with_name(f"{path.name}.unfinished")


def _as_batches(networks: Sequence[Any]) -> Networks:
    if isinstance(networks, Networks):
        return networks
    if not len(networks):
        return Networks([], (0,), None)
    first = networks[0]
    if is_directed(first):
        raise ValueError(DIRECTED_IS_NOT_SAVED)
    batch = Batch.of([network.edges for network in networks], first.n)
    return Networks([(batch.edges, batch.offsets)], first.sizes, first.nodes)


def save(
    sample: Draws, path: Any, overwrite: bool, run: str | None = None, scratch: Path | None = None
) -> None:
    """`run` is the fingerprint of the call that drew it, if the same call would again."""
    networks = _as_batches(sample.networks)
    with writing(path, overwrite, scratch) as file, archive_in(file) as archive:
        content = {
            "versions": sample.versions,
            **{name: getattr(sample, name) for name in RUN_DETAILS},
            "run": run,
            "model": describe_model(sample._model),
            "stats": sample.stats,
            "target_distr": sample.target_distr,
            "renamed": sample._renamed,
            "ccmnet": describe(
                {k: v for k, v in vars(sample).items() if k in CCMNET_ARGUMENTS}, []
            ),
            "sizes": networks._sizes,
            "nodes": None if networks._nodes is None else storable(networks._nodes),
            "batches": np.diff(networks._starts).tolist(),
        }
        archive.put_manifest(content)
        for number, (edges, offsets) in enumerate(networks._batches):
            archive.put_array(f"networks/{number}/edges.npy", edges)
            archive.put_array(f"networks/{number}/offsets.npy", offsets)
