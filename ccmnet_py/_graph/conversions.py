"""Networks to and from igraph, NetworkX, SciPy and pandas."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._base.checks import show
from .bare import BareNetwork, is_unnamed, node_names
from .missing import LISTED, MARK, by_name, by_row, from_text


class Parts(NamedTuple):
    """A network as another library has it. The modes may be mixed."""

    # Pairs of rows of `nodes`.
    pairs: Any
    nodes: pd.DataFrame
    edge_attributes: pd.DataFrame
    # Which nodes are in the second mode, if there is one.
    second: NDArray[np.bool_] | None
    # Pairs of rows whose state is unknown.
    missing: Any = ()


def disclaimer(column: Any) -> str:
    """The name of a column which says that another does not mark the modes."""
    return f"{column}_is_attribute"


def needs_disclaimer(nodes: pd.DataFrame, column: Any, marks: list[Any]) -> bool:
    """Whether a reader would take an attribute for the modes. A file has numbers as text."""
    if column not in nodes:
        return False
    return bool(np.all(nodes[column].isin([*marks, *map(str, marks)])))


def marked(network: BareNetwork, column: str, marks: list[Any]) -> pd.DataFrame:
    """The table of nodes, with a column that tells two modes apart."""
    nodes = network.nodes.set_axis(network.nodes.columns.to_flat_index(), axis=1).copy()
    if not network.two_mode:
        if not network._directed and needs_disclaimer(nodes, column, marks):
            nodes[disclaimer(column)] = True
        return nodes
    if column in network.nodes:
        raise ValueError(f"the node attribute {column!r} is needed for the modes; rename it")
    return nodes.assign(**{column: np.repeat(marks, network.sizes)})


def second_mode(nodes: pd.DataFrame, column: str, marks: list[Any]) -> NDArray[np.bool_] | None:
    """Takes the column that marks the modes out of the table, if it has one."""
    if disclaimer(column) in nodes:
        del nodes[disclaimer(column)]
        return None
    if column not in nodes or not nodes[column].isin(marks).all():
        return None
    return (nodes.pop(column) == marks[1]).to_numpy(dtype=bool)


def _refuse_directed(graph: Any, remedy: str) -> None:
    if graph.is_directed():
        raise ValueError(
            f"the graph is directed; make it undirected first, with {remedy}. Only "
            'ergm(..., backend="r") and r_bridge take directed networks'
        )


def to_igraph(network: BareNetwork) -> Any:
    import igraph

    graph = igraph.Graph(network.n, network.edges.tolist(), directed=network._directed)
    nodes = marked(network, "type", [False, True])
    if len(network.missing):
        graph[LISTED] = by_name(network)
    # igraph renumbers the nodes of a subgraph, so missing dyads need names to go by.
    if not is_unnamed(nodes.index) or len(network.missing):
        if "name" in nodes:
            raise ValueError("the node attribute 'name' is needed for the names; rename it")
        graph.vs["name"] = nodes.index.tolist()
    for sequence, table in ((graph.vs, nodes), (graph.es, network.edge_attributes)):
        for column in table:
            sequence[str(column)] = table[column].tolist()
    return graph


def from_igraph(graph: Any) -> Parts:
    _refuse_directed(graph, "graph.as_undirected()")
    return igraph_parts(graph)


def igraph_parts(graph: Any) -> Parts:
    nodes, attributes = (
        pd.DataFrame({name: items[name] for name in items.attributes()}, index=range(len(items)))
        for items in (graph.vs, graph.es)
    )
    if "name" in nodes:
        nodes.index = node_names(nodes.pop("name").tolist(), len(nodes))
    second = None if graph.is_directed() else second_mode(nodes, "type", [False, True])
    missing = by_row(graph[LISTED] if LISTED in graph.attributes() else (), nodes.index)
    return Parts(graph.get_edgelist(), nodes, attributes, second, missing)


def _records(table: pd.DataFrame) -> list[dict[Any, Any]]:
    return table.to_dict("records") if table.shape[1] else [{} for _ in range(len(table))]


def to_networkx(network: BareNetwork) -> Any:
    import networkx

    nodes = marked(network, "bipartite", [0, 1])
    names = nodes.index.tolist()
    graph = networkx.DiGraph() if network._directed else networkx.Graph()
    if len(network.missing):
        graph.graph[LISTED] = by_name(network)
    graph.add_nodes_from(zip(names, _records(nodes), strict=True))
    edges = zip(network.edges.tolist(), _records(network.edge_attributes), strict=True)
    graph.add_edges_from((names[u], names[v], data) for (u, v), data in edges)
    return graph


def from_networkx(graph: Any) -> Parts:
    _refuse_directed(graph, "graph.to_undirected()")
    return networkx_parts(graph)


def networkx_parts(graph: Any) -> Parts:
    row = {name: i for i, name in enumerate(graph)}
    nodes = pd.DataFrame([data for _, data in graph.nodes(data=True)], index=range(len(row)))
    nodes.index = node_names(list(row), len(row))
    edges = list(graph.edges(data=True))
    attributes = pd.DataFrame([data for _, _, data in edges])
    second = None if graph.is_directed() else second_mode(nodes, "bipartite", [0, 1])
    listed = graph.graph.get(LISTED, ())
    # That of a graph which NetworkX read from GraphML is still text.
    missing = by_row(from_text(listed) if isinstance(listed, str) else listed, nodes.index)
    return Parts([(row[u], row[v]) for u, v, _ in edges], nodes, attributes, second, missing)


def to_scipy(network: BareNetwork) -> Any:
    from scipy.sparse import csr_array

    u, v = np.concatenate([network.edges, network.missing]).T
    values: NDArray[Any] = np.ones(len(u), dtype=np.int64)
    if len(network.missing):
        values = np.repeat([1, np.nan], [len(network.edges), len(network.missing)])
    if network.two_mode:
        return csr_array((values, (u, v - network.sizes[0])), shape=network.sizes)
    upper = csr_array((values, (u, v)), shape=(network.n, network.n))
    return upper + upper.T


def _table(nodes: pd.DataFrame | None, n: int) -> pd.DataFrame:
    table = pd.DataFrame(index=range(n)) if nodes is None else pd.DataFrame(nodes)
    node_names(table.index, n)
    return table


def from_scipy(matrix: Any, two_mode: bool | None, nodes: pd.DataFrame | None) -> Parts:
    from scipy.sparse import coo_array

    entries = coo_array(matrix, dtype=float, copy=True)
    if entries.ndim != 2:
        raise ValueError(f"matrix must have rows and columns, but its shape is {entries.shape}")
    entries.sum_duplicates()
    entries.eliminate_zeros()
    pairs = np.column_stack([entries.row, entries.col]).astype(np.int64)
    unknown = np.isnan(entries.data)
    if (odd := (entries.data != 1) & ~unknown).any():
        raise ValueError(
            f"matrix{pairs[odd.argmax()].tolist()} is {entries.data[odd.argmax()]:g}, not 0 or 1; "
            "to keep every tie, pass matrix != 0"
        )
    rows, columns = entries.shape
    if two_mode or (two_mode is None and rows != columns):
        second = np.arange(rows + columns) >= rows
        pairs += np.array([0, rows])
        table = _table(nodes, len(second))
        return Parts(pairs[~unknown], table, pd.DataFrame(), second, pairs[unknown])
    # NaN is not equal to itself, so another value stands for it in the test of symmetry.
    entries.data[unknown] = -1
    if rows != columns or (entries != entries.T).nnz:
        raise ValueError("matrix is not symmetric; make it so, or pass two_mode=True")
    edges = pairs[~unknown & (pairs[:, 0] <= pairs[:, 1])]
    missing = pairs[unknown & (pairs[:, 0] < pairs[:, 1])]
    return Parts(edges, _table(nodes, rows), pd.DataFrame(), None, missing)


def to_pandas(network: BareNetwork) -> tuple[pd.DataFrame, pd.DataFrame]:
    names, dyads = network.nodes.index, np.concatenate([network.edges, network.missing])
    ends = pd.DataFrame({"source": names[dyads[:, 0]], "target": names[dyads[:, 1]]})
    table = pd.concat([ends, network.edge_attributes], axis=1)
    if len(network.missing):
        if MARK in table:
            raise ValueError(f"the edge attribute {MARK!r} is needed for missing dyads; rename it")
        table[MARK] = table.index >= len(network.edges)
    return table, marked(network, "mode", [1, 2])


def from_pandas(edges: pd.DataFrame, nodes: pd.DataFrame | None) -> Parts:
    if not isinstance(edges, pd.DataFrame) or edges.shape[1] < 2:
        raise TypeError("edges must be a DataFrame whose first two columns name nodes")
    ends = pd.Index(edges.iloc[:, :2].to_numpy(dtype=object).ravel(), tupleize_cols=False)
    if ends.hasnans:
        raise ValueError(f"row {ends.isna().argmax() // 2} of edges has a missing end")
    nodes = pd.DataFrame(index=ends.unique().infer_objects()) if nodes is None else nodes.copy()
    rows = node_names(nodes.index, len(nodes)).get_indexer(ends)
    if (rows < 0).any():
        raise ValueError(
            f"edges names the node {show(ends[rows.argmin()])}, which is not in the index of nodes"
        )
    return Parts(rows, nodes, edges.iloc[:, 2:], second_mode(nodes, "mode", [1, 2]))
