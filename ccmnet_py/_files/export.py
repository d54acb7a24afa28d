"""Networks and tables for other programs: CSV, GraphML and ArviZ."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator, Sequence
from typing import IO, Any

import numpy as np
import pandas as pd

from .._conversions import marked, to_networkx
from .._network import Network
from .._sample import Sample
from .._summary import by_chain
from .atomic import as_path, destination, writing
from .cells import FORMULA
from .table import is_number

_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def _inert(value: Any) -> Any:
    """A spreadsheet takes what follows an apostrophe as text, and not as a formula."""
    is_formula = isinstance(value, str) and FORMULA.match(value) and not is_number(value)
    return f"'{value}" if is_formula else value


def _put(table: pd.DataFrame, file: IO[bytes], header: bool = True) -> None:
    table.to_csv(
        file, header=header, index=False, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n"
    )


def write_table(table: pd.DataFrame, path: Any, overwrite: bool = False, *, index: bool) -> None:
    """As UTF-8, with all text quoted."""
    flat = table.reset_index(allow_duplicates=True) if index else table.copy(deep=False)
    names = [" ".join(map(str, c)).strip() if isinstance(c, tuple) else c for c in flat.columns]
    for k, dtype in enumerate(flat.dtypes):
        if not pd.api.types.is_numeric_dtype(dtype):
            flat.isetitem(k, flat.iloc[:, k].astype(object).map(_inert))
    with writing(path, overwrite) as file:
        _put(flat.set_axis([_inert(name) for name in names], axis=1), file)


def _write_nodes(network: Network, path: Any, overwrite: bool) -> None:
    table = marked(network, "mode", [1, 2])
    if "id" in table:
        raise ValueError("the node attribute 'id' is needed for the names; rename it")
    table.index = pd.Index(table.index.tolist(), name="id", tupleize_cols=False)
    write_table(table, path, overwrite, index=True)


def _nodes_first(network: Network, path: Any, nodes: Any, overwrite: bool) -> None:
    """Writes any table of nodes, once both files are known to be free."""
    place = destination(path, overwrite)
    if nodes is not None:
        if destination(nodes, overwrite) == place:
            raise ValueError(f"the edges and the nodes cannot both go to {path}")
        _write_nodes(network, nodes, overwrite)


def network_to_csv(network: Network, path: Any, nodes: Any, overwrite: bool) -> None:
    _nodes_first(network, path, nodes, overwrite)
    write_table(network.to_pandas()[0], path, overwrite, index=False)


def _all_networks(sample: Sample) -> Sequence[Network]:
    if len(sample.networks) < len(sample):
        raise ValueError(
            "the sample kept one network only; export sample.networks[0], or use stats_only=False"
        )
    return sample.networks


def _edge_rows(networks: Sequence[Network]) -> Iterator[Any]:
    """Draw, source and target, some 200,000 rows at a time."""
    rows, held = [], 0
    for draw, network in enumerate(networks):
        rows.append(np.column_stack([np.full(len(network.edges), draw), network.edges]))
        held += len(network.edges) + 20
        if held > 200_000 or draw == len(networks) - 1:
            yield np.concatenate(rows)
            rows, held = [], 0


def sample_to_csv(sample: Sample, path: Any, nodes: Any, overwrite: bool) -> None:
    networks = _all_networks(sample)
    _nodes_first(networks[0], path, nodes, overwrite)
    names = pd.Index([_inert(name) for name in networks[0].nodes.index], tupleize_cols=False)
    with writing(path, overwrite) as file:
        for number, rows in enumerate(_edge_rows(networks)):
            table = {"draw": rows[:, 0], "source": names[rows[:, 1]], "target": names[rows[:, 2]]}
            _put(pd.DataFrame(table), file, header=number == 0)


def _xml(value: Any) -> Any:
    plain = value if isinstance(value, bool | int | float) else str(value)
    if isinstance(plain, str) and _NOT_XML.search(plain):
        raise ValueError(f"GraphML cannot hold the control character in {plain!r}; remove it")
    return plain


def network_to_graphml(network: Network, path: Any, overwrite: bool) -> None:
    import networkx

    graph = to_networkx(network)
    if len({_xml(str(name)) for name in graph}) < len(graph):
        raise ValueError("two nodes have names that print alike; rename one")
    for data in [*graph.nodes.values(), *graph.edges.values()]:
        known = {_xml(str(k)): _xml(v) for k, v in data.items() if pd.isna(v) is not True}
        data.clear()
        data.update(known)
    with writing(path, overwrite) as file:
        networkx.write_graphml_xml(graph, file, infer_numeric_types=True)


def sample_to_graphml(sample: Sample, folder: Any, overwrite: bool) -> None:
    networks, place = _all_networks(sample), as_path(folder)
    if place.exists() and not place.is_dir():
        raise ValueError(f"{folder} is a file; name a folder, for a file for each network")
    digits = len(str(len(networks) - 1))
    paths = [place / f"{draw:0{digits}}.graphml" for draw in range(len(networks))]
    earlier = [path for path in sorted(place.glob("*.graphml")) if path.stem.isdecimal()]
    for path in earlier:
        destination(path, overwrite)
    for network, path in zip(networks, paths, strict=True):
        network_to_graphml(network, path, overwrite)
    for path in set(earlier) - set(paths):
        path.unlink()


def sample_to_arviz(sample: Sample) -> Any:
    try:
        from arviz_base import from_dict
    except ImportError:
        raise ImportError('to_arviz needs arviz-base: pip install "arviz-base"') from None
    chains = sample.chains if sample.chains <= len(sample) else 1
    draws = {
        str(name).replace("/", "\u2215"): by_chain(column, chains).astype(column.dtype)
        for name, column in sample.stats.items()
    }
    tree = from_dict({"posterior": draws})
    tree.attrs.update(method=sample.method, seed=str(sample.seed), **sample.versions)
    return tree
