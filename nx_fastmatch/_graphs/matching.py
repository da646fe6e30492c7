"""Matching on NetworkX graphs, answered in their own nodes."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any, TypeAlias

import networkx as nx
import numpy as np

from .._core.arguments import Seed, flag, seed_word
from .._core.problem import Problem
from .._kernels.labels import two_colour
from .._solvers.enumeration import each_maximum
from .._solvers.solve import approximate, solve_exactly
from .conversion import convert, split_at
from .sides import Sides, pose_sides
from .whole import AllNodes, pose_general

Init: TypeAlias = str | Mapping[Any, Any] | Iterable[tuple[Any, Any]] | None


def pose(
    G: nx.Graph, top_nodes: Iterable[Hashable] | None, threads: int | None
) -> tuple[Sides | AllNodes, Problem]:
    """A bipartite problem if the graph allows it, and otherwise a general one."""
    conversion = convert(G)
    if top_nodes is not None:
        is_top = conversion.mark(top_nodes)
    elif G.is_directed() or conversion.colouring(G).odd_edge is not None:
        return pose_general(G, conversion, threads)
    else:
        is_top = conversion.colouring(G).is_top
    sides, pattern = conversion.split(G, is_top)
    return sides, pose_sides(pattern, threads)


def _with_random_sides(G: nx.Graph, threads: int | None, seed: int) -> tuple[Sides, Problem]:
    """A bipartite graph with each component either way up, as solvers treat the sides unalike."""
    conversion = convert(G)
    is_top = np.empty(len(G), bool)
    two_colour(conversion.whole(G), is_top, seed | 1)
    sides, pattern = conversion.split(G, is_top)
    return sides, pose_sides(pattern, threads)


def maximum_matching(
    G: nx.Graph,
    top_nodes: Iterable[Hashable] | None = None,
    *,
    method: str = "auto",
    init: Init = "auto",
    seed: Seed = None,
    threads: int | None = None,
    shuffle: bool = False,
) -> dict[Any, Any]:
    """Pair as many nodes as possible along edges.

    Parameters
    ----------
    G : NetworkX graph
        Weights are ignored.
    top_nodes : iterable or None
        One side of a bipartite graph. Only the edges from these nodes count; in a directed
        graph, those to their successors. Without it `G` may be any undirected graph, and
        self-loops are never matched.
    method : str
        An exact method. On a bipartite graph the default takes O(edges * sqrt(nodes)) time at
        worst; on any other it is ``"blossom"``.
    init : str, dict, collection of pairs or None
        Where to start: ``"auto"``, an approximate method, None for no pairs, or an earlier
        matching. Pairs whose edge or node has gone are dropped.
    seed : int, random number generator or None
        For `shuffle` or a randomised `init`. Otherwise ties fall the same way in every call.
    threads : int or None
        At most this many; by default the cores that the process may use. The pairs do not
        depend on it.
    shuffle : bool
        Draw fairly among the maximum matchings: each can come up, and nodes that the input
        cannot tell apart have the same chances. The draw is not uniform over the matchings.

    Returns
    -------
    dict
        The mate of each matched node; top nodes first, if there are sides.

    Raises
    ------
    NetworkXError
        If a top node is not in `G`, an edge joins two top nodes, or `init` uses a node twice.
    ValueError
        If a name is unknown, or is of a bipartite method and `G` has an odd cycle or a self-loop.
    """
    labels, problem = pose(G, top_nodes, threads)
    if top_nodes is None and isinstance(labels, Sides) and flag(shuffle, "shuffle"):
        labels, problem = _with_random_sides(G, threads, seed := seed_word(seed))
    solve_exactly(problem, method, init, seed, labels.take_over, shuffle)
    return labels.pairs(problem)


def approximate_matching(
    G: nx.Graph,
    top_nodes: Iterable[Hashable] | None = None,
    *,
    method: str = "auto",
    seed: Seed = None,
    threads: int | None = None,
    **options: Any,
) -> dict[Any, Any]:
    """Pair most of the nodes that can be paired.

    Parameters
    ----------
    G, top_nodes
        As for `maximum_matching`.
    method, seed, threads, **options
        As for `nx_fastmatch.sparse.approximate_matching`. The default proves a size of at least
        ``1 - epsilon`` of the maximum, on any graph.

    Returns
    -------
    dict
        The mate of each matched node.
    """
    labels, problem = pose(G, top_nodes, threads)
    approximate(problem, method, seed, options)
    return labels.pairs(problem)


def all_maximum_matchings(G: nx.Graph, top_nodes: Iterable[Hashable]) -> Iterator[dict[Any, Any]]:
    """Generate each maximum matching of a bipartite graph once, after Uno 1997.

    The first takes the time of `maximum_matching`, and each further one linear time. The memory
    is linear, however many there are.

    Parameters
    ----------
    G : NetworkX graph
        Parallel edges are one edge. Later changes to it do not reach the generator.
    top_nodes : iterable
        One side, as in `maximum_matching`.

    Returns
    -------
    generator of dict
        The mate of each matched node, top nodes first.

    Raises
    ------
    NetworkXError
        If a top node is not in `G` or an edge joins two top nodes.
    """
    sides, pattern = split_at(G, top_nodes)
    return (sides.pairs(problem) for problem in each_maximum(pattern))
