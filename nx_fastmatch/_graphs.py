"""Matching on NetworkX graphs, answered in their own nodes."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeAlias

import networkx as nx

from ._arguments import Seed
from ._conversion import convert
from ._solve import new_problem, solve_exactly

Init: TypeAlias = str | Mapping[Any, Any] | Iterable[tuple[Any, Any]] | None


def maximum_matching(
    G: nx.Graph,
    top_nodes: Iterable[Hashable] | None = None,
    *,
    method: str = "auto",
    init: Init = "auto",
    seed: Seed = None,
    threads: int | None = None,
) -> dict[Any, Any]:
    """Pair as many nodes as possible along edges.

    Parameters
    ----------
    G : NetworkX graph
        Weights are ignored.
    top_nodes : iterable or None
        One side of a bipartite graph. Only the edges from these nodes count; in a directed
        graph, those to their successors. Without it `G` must be undirected and bipartite, but
        need not be connected.
    method : str
        An exact method. The default takes O(edges * sqrt(nodes)) time at worst.
    init : str, dict, collection of pairs or None
        Where to start: ``"auto"``, an approximate method, None for no pairs, or an earlier
        matching. Pairs whose edge or node has gone are dropped.
    seed : int, random number generator or None
        For a randomised `init`. Otherwise ties fall the same way in every call.
    threads : int or None
        At most this many; by default the cores that the process may use. The pairs do not
        depend on it.

    Returns
    -------
    dict
        The mate of each matched node, top nodes first.

    Raises
    ------
    NetworkXError
        If a top node is not in `G`, an edge joins two top nodes, `G` is not bipartite, or
        `init` uses a node twice.
    """
    conversion = convert(G)
    if top_nodes is not None:
        is_top = conversion.mark(top_nodes)
    elif G.is_directed():
        raise nx.NetworkXNotImplemented("a directed graph needs top_nodes")
    else:
        is_top, _, odd_edge = conversion.colouring(G)
        if odd_edge is not None:
            raise nx.NetworkXError(f"Graph is not bipartite: {odd_edge!r} closes an odd cycle.")
    sides, pattern = conversion.split(G, is_top)
    problem = new_problem(pattern, threads)
    solve_exactly(problem, method, init, seed, sides.take_over)
    return sides.pairs(problem)
