"""NetworkX's matching functions for any undirected graph."""

from collections.abc import Callable
from typing import Any

import networkx as nx
import numpy as np

from .._core.arguments import Seed, flag
from .._graphs.conversion import convert
from .._graphs.matching import pose
from .._graphs.reader import is_plain
from .._graphs.whole import pose_general
from .._solvers.auto import match
from .._solvers.solve import approximate
from .covers import edges_to_cover, require_edges
from .weights import common_weight, has_common_weight

Edges = set[tuple[Any, Any]]


def _maximum_edges(G: nx.Graph) -> Edges:
    labels, problem = pose(G, None, None)
    match(problem)
    return labels.edges(problem)


def max_weight_matching(G: nx.Graph, maxcardinality: bool = False, weight: Any = "weight") -> Edges:
    """`nx.max_weight_matching` for equal weights. If they are zero, every matching is as heavy."""
    if common_weight(G, weight) < 0 and not maxcardinality:
        return set()
    return _maximum_edges(G)


def min_weight_matching(G: nx.Graph, weight: Any = "weight") -> Edges:
    """`nx.min_weight_matching` for equal weights: it chooses among the largest matchings."""
    common_weight(G, weight)
    return _maximum_edges(G)


def maximal_matching(
    G: nx.Graph,
    *,
    method: str | None = None,
    seed: Seed = None,
    threads: int | None = None,
    **options: Any,
) -> Edges:
    """Exactly the result of `nx.maximal_matching`, or with `method` that method's."""
    if not flag(options.pop("maximal", True), "maximal"):
        raise ValueError("maximal_matching cannot take maximal=False")
    if method is not None:
        labels, problem = pose(G, None, threads)
    elif is_plain(G) or options:
        labels, problem = pose_general(G, convert(G), threads)
    else:  # the result hangs on the order in which a view lists its edges, which we do not keep
        return set(nx.maximal_matching(G, backend="networkx"))
    approximate(problem, "greedy" if method is None else method, seed, options)
    return labels.edges(problem)


def min_edge_cover(
    G: nx.Graph, matching_algorithm: Callable[[nx.Graph], Any] | None = None
) -> Edges:
    """`nx.min_edge_cover`. Among the smallest covers NetworkX prefers a heavy matching."""
    if matching_algorithm is not None or not has_common_weight(G, "weight"):
        return set(nx.min_edge_cover(G, matching_algorithm, backend="networkx"))
    conversion = convert(G)
    require_edges(G, conversion)
    nodes, problem = pose_general(G, conversion)
    match(problem)
    free = np.flatnonzero(problem.row_mate < 0)
    return nodes.edges(problem) | edges_to_cover(G, conversion, free)
