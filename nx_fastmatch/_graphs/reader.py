"""Reading the nodes and adjacency of a NetworkX graph. All use of its private fields is here."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from networkx.classes.coreviews import FilterAdjacency, FilterAtlas, FilterMultiAdjacency
from networkx.classes.filters import no_filter, show_nodes

from .._core.problem import OFFSET, VERTEX, Offsets, Pattern, Vertices
from .._kernels.labels import NodeTable, measure_rows, pick_rows
from .._kernels.memory import empty

_STANDARD_ADJ = [cls.adj for cls in (nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph)]


def _reads_its_fields(G: nx.Graph) -> bool:
    """Whether no subclass stands between ``G._adj`` and what algorithms see."""
    cls = type(G)
    return (
        cls.__getitem__ is nx.Graph.__getitem__
        and cls.__iter__ is nx.Graph.__iter__
        and cls.adj in _STANDARD_ADJ
    )


def is_plain(G: nx.Graph) -> bool:
    """Whether ``G._adj`` is a dict that holds the graph."""
    return type(G._adj) is dict and _reads_its_fields(G)


def is_view(G: nx.Graph) -> bool:
    """Whether `G` changes with another graph."""
    return hasattr(G, "_graph")


def _parent_adjacency(G: nx.Graph) -> Any:
    """The dict behind a view that hides only nodes, or None."""
    adjacency = G._adj
    if (
        type(adjacency) in (FilterAdjacency, FilterMultiAdjacency)
        and adjacency.EDGE_OK is no_filter
        and type(adjacency._atlas) is dict
        and _reads_its_fields(G)
    ):
        return adjacency._atlas
    return None


def list_nodes(G: nx.Graph) -> list[Hashable]:
    """The nodes of `G`, in an order that does not depend on the hash seed."""
    if is_plain(G):
        return list(G._adj)
    whole, filters = G._node, []
    while isinstance(whole, FilterAtlas):
        filters.append(whole.NODE_OK)
        whole = whole._atlas
    if not any(hasattr(shows, "nodes") for shows in filters):
        return list(G)
    # Such a view may list its nodes in the order of a set.
    is_subgraph = len(filters) == 1 and type(filters[0]) is show_nodes and _reads_its_fields(G)
    shown = filters[0].nodes if is_subgraph else set(iter(G))
    if len(whole) > 4096 + 64 * len(shown):  # a loop over many small views must not be quadratic
        return sorted(G, key=repr)
    return list(filter(shown.__contains__, whole))


class Rows(NamedTuple):
    """The neighbours of some nodes, gathered and counted but not yet numbered."""

    dicts: list[Any]
    indptr: Offsets


def gather_rows(G: nx.Graph, table: NodeTable, numbers: Vertices) -> Rows:
    """The neighbours, or successors, of the nodes with these ascending `numbers`."""
    if is_plain(G):
        dicts = pick_rows(G._adj, numbers)
    else:
        source, nodes = _parent_adjacency(G) or G, table.nodes
        dicts = [source[nodes[number]] for number in numbers.tolist()]
    indptr = empty(len(dicts) + 1, OFFSET)
    measure_rows(dicts, indptr)
    return Rows(dicts, indptr)


def read_rows(G: nx.Graph, table: NodeTable, numbers: Vertices) -> Pattern:
    """A pattern with a row for each of these nodes, and a column for every node."""
    dicts, indptr = gather_rows(G, table, numbers)
    indices = empty(int(indptr[-1]), VERTEX)
    plain = is_plain(G)
    table.read_rows(dicts, indptr, indices, plain)
    pattern = Pattern(len(dicts), len(table.nodes), indptr, indices)
    if not plain and _parent_adjacency(G) is not None:
        return pattern.keep(indices >= 0)
    if len(indices) and indices[place := int(np.argmin(indices))] < 0:
        node = table.nodes[numbers[pattern.row_of(place)]]
        raise nx.NetworkXError(
            f"node {node!r} has a neighbour that is not in the graph; has a node's hash changed?"
        )
    # Other views may list neighbours in the order of a set, so sort them.
    return pattern if plain else pattern.transpose().transpose()
