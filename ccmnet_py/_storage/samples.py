"""A sample to and from its file."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._checks import Ints
from .._engine import Batch
from .._files.atomic import as_path, writing
from .._sample import Networks, Sample
from .archive import Reader, archive_in
from .models import build, describe, describe_model

# The networks of a larger file stay on disk until they are asked for.
_SMALL = 16 * 2**20
_RUN = ("method", "seed", "chains", "settings", "diagnostics", "guarantee", "warnings")
_CCMNET = ("population", "network_stats", "prob_distr", "prob_distr_params", "cov_pattern")


def unfinished_folder(path: Path) -> Path:
    return path.with_name(f"{path.name}.unfinished")


def _as_batches(networks: Sequence[Any]) -> Networks:
    if isinstance(networks, Networks):
        return networks
    if not len(networks):
        return Networks([], (0,), None)
    first = networks[0]
    batch = Batch.of([network.edges for network in networks], first.n)
    return Networks([(batch.edges, batch.offsets)], first.sizes, first.nodes)


def save(
    sample: Sample, path: Any, overwrite: bool, run: str | None = None, scratch: Path | None = None
) -> None:
    """`run` is the fingerprint of the call that drew it, if the same call would again."""
    networks = _as_batches(sample.networks)
    with writing(path, overwrite, scratch) as file, archive_in(file) as archive:
        content = {
            "versions": sample.versions,
            **{name: getattr(sample, name) for name in _RUN},
            "run": run,
            "model": describe_model(sample._model),
            "stats": sample.stats,
            "target_distr": sample.target_distr,
            "renamed": sample._renamed,
            "ccmnet": describe({k: v for k, v in vars(sample).items() if k in _CCMNET}, []),
            "sizes": networks._sizes,
            "nodes": networks._nodes,
            "batches": np.diff(networks._starts).tolist(),
        }
        archive.put_manifest(content)
        for number, (edges, offsets) in enumerate(networks._batches):
            archive.put_array(f"networks/{number}/edges.npy", edges)
            archive.put_array(f"networks/{number}/offsets.npy", offsets)


class _OnDisk(Sequence[Any]):
    """Batches of edges and offsets, of which the last that was read stays in memory."""

    def __init__(self, reader: Reader) -> None:
        self._reader, self._lengths = reader, reader.manifest["batches"]
        self._latest: tuple[int, Any] = (-1, None)

    def __len__(self) -> int:
        return len(self._lengths)

    def __getitem__(self, number: Any) -> Any:
        latest = self._latest
        if latest[0] != number:
            latest = self._latest = number, self._read(number, self._lengths[number])
        return latest[1]

    def _read(self, number: int, length: int) -> tuple[NDArray[Any], Ints]:
        reader = self._reader
        with reader.checking():
            edges, offsets = (
                reader.array(f"networks/{number}/{k}.npy") for k in ("edges", "offsets")
            )
            fits = edges.shape == (offsets[-1], 2) and len(offsets) == length + 1
            if not fits or not ((edges >= 0) & (edges < sum(reader.manifest["sizes"]))).all():
                raise ValueError(f"batch {number} does not fit the nodes")
        return edges, offsets

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)


def read(reader: Reader) -> Sample:
    saved = reader.manifest
    with reader.checking():
        batches: Sequence[Any] = _OnDisk(reader)
    if reader.path.stat().st_size < _SMALL:
        batches = list(batches)
        reader.close()
    with reader.checking():
        networks = Networks(batches, saved["sizes"], saved["nodes"], saved["batches"])
        sample = Sample(
            saved["stats"], networks, model=saved["model"], **{k: saved[k] for k in _RUN}
        )
        sample.versions, sample.target_distr = saved["versions"], saved["target_distr"]
        sample._renamed = saved["renamed"]
        vars(sample).update({k: build(v) for k, v in saved["ccmnet"].items() if k in _CCMNET})
    return sample


def load(path: str | PathLike[str]) -> Sample:
    """Read a sample that `Sample.save` or `sample(path=...)` wrote, in any release so far.

    The networks of a large file are read as they are used, so it need not fit in memory. No code
    in a file is ever run, so a model that held a function comes back as its description alone.

    Raises
    ------
    ValueError
        If the file is truncated, damaged, of another kind, or from a newer release.

    Examples
    --------
    >>> ccm.CCM(20, {ccm.Edges(): ccm.Fixed(30)}).sample(5, seed=1).save("study.ccm")
    >>> load("study.ccm").networks
    <5 networks on 20 nodes>
    """
    place = as_path(path)
    if not place.exists():
        hint = "; its run is unfinished, so repeat the call that began it"
        raise FileNotFoundError(
            f"there is no file {path}" + hint * unfinished_folder(place).exists()
        )
    return read(Reader(place))
