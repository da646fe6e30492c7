"""Reasons to leave a call to NetworkX that several functions share.

Each takes any arguments, since NetworkX has not yet checked them.
"""

from typing import Any

import networkx as nx

from .._graphs.reader import has_other_edges, is_ordinary, is_sliver


def to_class(G: nx.Graph) -> str | None:
    """The objection to a subclass whose methods may disagree on its edges."""
    if is_ordinary(G) or not has_other_edges(G):
        return None
    return "the subclass's edges or neighbors may not be those of G[node]"


def to_graph(G: nx.Graph, *args: Any, top_nodes: Any = None, **options: Any) -> str | None:
    """The objection to the graph itself, unless the call has options that NetworkX lacks."""
    if options or is_ordinary(G):
        return None
    return "NetworkX is faster on so small a view" if is_sliver(G) else to_class(G)


def to_edge_cover(
    G: nx.Graph, matching_algorithm: Any = None, *args: Any, **others: Any
) -> str | None:
    """The objection to either ``min_edge_cover``."""
    if matching_algorithm is not None:
        return "the caller's matching_algorithm does the work"
    return to_class(G) if len(G) else "the graph is empty"
