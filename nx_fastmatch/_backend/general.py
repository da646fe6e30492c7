"""NetworkX's maximal matching and edge cover, for any undirected graph."""

import math
from collections.abc import Callable
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np

from .._core.arguments import Seed, flag
from .._graphs.conversion import convert
from .._graphs.matching import pose
from .._graphs.reader import Adjacency, adjacency_of, is_plain
from .._graphs.whole import pose_general
from .._kernels.labels import small_general, small_maximal, two_weights
from .._solvers.auto import match
from .._solvers.small import match_small_general
from .._solvers.solve import approximate
from .covers import edges_to_cover, require_edges
from .dispatch import OBJECTIONS
from .objections import to_edge_cover, to_graph
from .weighted import Edges, best_edges


def _to_maximal(G: nx.Graph, *args: Any, **options: Any) -> str | None:
    if options:
        return None
    return to_graph(G) if is_plain(G) else "NetworkX's result hangs on the order of this view"


OBJECTIONS.update(maximal_matching=_to_maximal, min_edge_cover=to_edge_cover)


def maximal_matching(
    G: nx.Graph,
    *,
    method: str | None = None,
    seed: Seed = None,
    threads: int | None = None,
    **options: Any,
) -> Edges:
    """Exactly the result of `nx.maximal_matching`, or with `method` that method's."""
    if method is None and seed is None and threads is None and not options and is_plain(G):
        edges = small_maximal(adjacency_of(G))
        if edges is not None:
            return edges
    if not flag(options.pop("maximal", True), "maximal"):
        raise ValueError("maximal_matching cannot take maximal=False")
    if method is not None:
        labels, problem = pose(G, None, threads)
    elif is_plain(G) or options:
        labels, problem = pose_general(G, convert(G), threads)
    else:  # the result hangs on the order in which a view lists its nodes, which we do not keep
        return set(nx.maximal_matching(G, backend="networkx"))
    approximate(problem, "greedy" if method is None else method, seed, options)
    return labels.edges(problem)


def _heavy_cover(G: nx.Graph, adjacency: Adjacency) -> Edges | None:
    """The cover round a heaviest largest matching. None if there is no such cover."""
    if not all(adjacency.values()):
        return None
    try:
        edges = best_edges(G, "weight", True, None)
    except NotImplementedError:
        try:
            weights = G.edges(data="weight", default=1)
            are_numbers = sum(abs(weight) for u, v, weight in weights if v not in {u}) < math.inf
        except (TypeError, ValueError, ArithmeticError):
            return None
        return set(nx.min_edge_cover(G, backend="networkx")) if are_numbers else None
    covered = set(chain.from_iterable(edges))
    return edges | {
        (next(iter(row)), node) for node, row in adjacency.items() if node not in covered
    }


def min_edge_cover(
    G: nx.Graph, matching_algorithm: Callable[[nx.Graph], Any] | None = None
) -> Edges:
    """`nx.min_edge_cover`. Among the smallest covers NetworkX prefers a heavy matching."""
    if matching_algorithm is not None:
        return set(nx.min_edge_cover(G, matching_algorithm, backend="networkx"))
    adjacency = adjacency_of(G)
    if len(two_weights(adjacency, "weight")) > 1 and (cover := _heavy_cover(G, adjacency)):
        return cover
    if small := small_general(adjacency):
        match_small_general(small)
        if (cover := small.edge_cover()) is not None:
            return cover
    conversion = convert(G)
    require_edges(G, conversion)
    nodes, problem = pose_general(G, conversion)
    match(problem)
    free = np.flatnonzero(problem.row_mate < 0)
    return nodes.edges(problem) | edges_to_cover(G, conversion, free)
