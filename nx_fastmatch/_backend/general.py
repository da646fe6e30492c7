"""NetworkX's matching functions for any undirected graph."""

from collections.abc import Callable
from typing import Any

import networkx as nx
import numpy as np

from .._core.arguments import Seed, flag
from .._graphs.conversion import convert
from .._graphs.matching import pose
from .._graphs.reader import Adjacency, adjacency_of, is_plain
from .._graphs.whole import pose_general
from .._kernels.labels import SMALL, SmallProblem, small_general, small_maximal
from .._solvers.auto import match
from .._solvers.small import match_small_general
from .._solvers.solve import approximate
from .covers import edges_to_cover, require_edges
from .dispatch import OBJECTIONS
from .objections import to_edge_cover, to_graph
from .weights import common_weight, has_common_weight, has_preferences

Edges = set[tuple[Any, Any]]


def _to_min_weight(G: nx.Graph, weight: Any = "weight", *args: Any, **others: Any) -> str | None:
    """On a small graph, declining now costs much less than raising once we are called."""
    if objection := to_graph(G):
        return objection
    if len(G) <= SMALL and not has_common_weight(adjacency_of(G), weight):
        return "the weights are not all equal and finite"
    return None


def _to_max_weight(
    G: nx.Graph, maxcardinality: Any = False, weight: Any = "weight", *args: Any, **others: Any
) -> str | None:
    return _to_min_weight(G, weight)


def _to_maximal(G: nx.Graph, *args: Any, **options: Any) -> str | None:
    if options:
        return None
    return to_graph(G) if is_plain(G) else "NetworkX's result hangs on the order of this view"


def _to_cover(G: nx.Graph, *args: Any, **others: Any) -> str | None:
    if objection := to_edge_cover(G, *args, **others):
        return objection
    if len(G) <= SMALL and has_preferences(adjacency_of(G), "weight"):
        return "NetworkX prefers heavy edges"
    return None


OBJECTIONS.update(
    max_weight_matching=_to_max_weight,
    min_weight_matching=_to_min_weight,
    maximal_matching=_to_maximal,
    min_edge_cover=_to_cover,
)


def _solved_if_small(adjacency: Adjacency) -> SmallProblem | None:
    problem = small_general(adjacency)
    if problem is not None:
        match_small_general(problem)
    return problem


def _maximum_edges(G: nx.Graph, adjacency: Adjacency) -> Edges:
    if small := _solved_if_small(adjacency):
        return small.edges()
    labels, problem = pose(G, None, None)
    match(problem)
    return labels.edges(problem)


def max_weight_matching(G: nx.Graph, maxcardinality: bool = False, weight: Any = "weight") -> Edges:
    """`nx.max_weight_matching` for equal weights. If they are zero, every matching is as heavy."""
    adjacency = adjacency_of(G)
    if common_weight(adjacency, weight) < 0 and not maxcardinality:
        return set()
    return _maximum_edges(G, adjacency)


def min_weight_matching(G: nx.Graph, weight: Any = "weight") -> Edges:
    """`nx.min_weight_matching` for equal weights: it chooses among the largest matchings."""
    return max_weight_matching(G, True, weight)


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


def min_edge_cover(
    G: nx.Graph, matching_algorithm: Callable[[nx.Graph], Any] | None = None
) -> Edges:
    """`nx.min_edge_cover`. Among the smallest covers NetworkX prefers a heavy matching."""
    if matching_algorithm is not None or has_preferences(adjacency := adjacency_of(G), "weight"):
        return set(nx.min_edge_cover(G, matching_algorithm, backend="networkx"))
    if (small := _solved_if_small(adjacency)) and (cover := small.edge_cover()) is not None:
        return cover
    conversion = convert(G)
    require_edges(G, conversion)
    nodes, problem = pose_general(G, conversion)
    match(problem)
    free = np.flatnonzero(problem.row_mate < 0)
    return nodes.edges(problem) | edges_to_cover(G, conversion, free)
