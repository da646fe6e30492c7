"""The functions of `networkx.bipartite`."""

from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from typing import Any

import networkx as nx
import numpy as np

from .._core.arguments import Seed
from .._core.problem import Pattern
from .._graphs.conversion import Conversion, convert
from .._graphs.matching import Init
from .._graphs.nodes import find, nodes_at
from .._graphs.reader import is_plain
from .._graphs.sides import Sides
from .._solvers.solve import new_problem, solve_exactly, solved
from .._solvers.structure import NotMaximumError, konig_cover
from .covers import edges_to_cover, require_edges


def _split(
    G: nx.Graph, conversion: Conversion, top_nodes: Iterable[Hashable] | None
) -> tuple[Sides, Pattern]:
    """The sides by the rules, and with the exceptions, of `nx.bipartite.sets`."""
    if top_nodes is not None:
        return conversion.split(G, conversion.mark(top_nodes))
    is_top, n_components, odd_edge = conversion.colouring(G)
    if n_components == 0:
        raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
    if odd_edge is not None:  # the colouring stopped there
        n_components = nx.number_connected_components(G.to_undirected(as_view=True))
    if n_components > 1:
        raise nx.AmbiguousSolution("Disconnected graph: Ambiguous solution for bipartite sets.")
    if odd_edge is not None:
        raise nx.NetworkXError(
            f"Graph is not bipartite. The edge {odd_edge!r} closes an odd cycle."
        )
    if G.is_directed() and not is_plain(G):
        # The size hangs on which side is on top, and we number a view's nodes in another order.
        first = next(([node] for node in G if G[node]), [])
        if not is_top[find(conversion.table, first)].all():
            is_top = ~is_top
    return conversion.split(G, is_top)


def hopcroft_karp_matching(
    G: nx.Graph,
    top_nodes: Iterable[Hashable] | None = None,
    *,
    method: str = "auto",
    init: Init = "auto",
    seed: Seed = None,
    threads: int | None = None,
) -> dict[Any, Any]:
    """`nx.bipartite.maximum_matching`, with the options of `nx_fastmatch.maximum_matching`."""
    sides, pattern = _split(G, convert(G), top_nodes)
    problem = new_problem(pattern, threads)
    solve_exactly(problem, method, init, seed, sides.take_over)
    return sides.pairs(problem)


# NetworkX's two functions promise the same result, and `method` chooses how we reach it.
eppstein_matching = hopcroft_karp_matching


def to_vertex_cover(
    G: nx.Graph, matching: Any, top_nodes: Iterable[Hashable] | None = None
) -> set[Hashable]:
    """`nx.bipartite.to_vertex_cover`, in linear time."""
    sides, pattern = _split(G, convert(G), top_nodes)
    problem = new_problem(pattern)
    sides.take_over(problem, matching, strict=True)
    try:
        rows, cols = konig_cover(problem)
    except NotMaximumError as error:
        node = sides.table.nodes[sides.cols[error.col]]
        raise nx.NetworkXError(
            f"the matching is not maximum: an augmenting path ends at node {node!r}"
        ) from None
    cover = set(nodes_at(sides.table, np.concatenate([sides.rows[rows], sides.cols[cols]])))
    if G.is_directed():
        top = nodes_at(sides.table, sides.rows)
        if any(node not in cover and not cover.issuperset(G.pred[node]) for node in top):
            with suppress(nx.NetworkXError):  # no cover this small holds the arcs back up too
                return to_vertex_cover(G.to_undirected(as_view=True), sides.pairs(problem), top)
    return cover


def bipartite_min_edge_cover(
    G: nx.Graph, matching_algorithm: Callable[[nx.Graph], Any] | None = None
) -> set[tuple[Hashable, Hashable]]:
    """`nx.bipartite.min_edge_cover`: each edge comes in both directions."""
    if matching_algorithm is not None:
        return set(nx.min_edge_cover(G, matching_algorithm, backend="networkx"))
    conversion = convert(G)
    if not conversion.table.nodes:
        return set()
    require_edges(G, conversion)
    sides, pattern = _split(G, conversion, None)
    problem = solved(pattern)
    free = np.concatenate([sides.rows[problem.row_mate < 0], sides.cols[problem.col_mate < 0]])
    extra = edges_to_cover(G, conversion, free)
    return {*sides.pairs(problem).items(), *extra, *((v, u) for u, v in extra)}
