"""The ``networkx.backends`` entry point. NetworkX finds its functions here by name."""

from collections.abc import Callable, Collection, Hashable, Iterable
from typing import Any, TypeVar

import networkx as nx
import numpy as np

from ._arguments import Seed
from ._bipartite import Sides
from ._conversion import Conversion, convert
from ._graphs import Init
from ._problem import Pattern
from ._solve import NotMaximumError, konig_cover, new_problem, solve_exactly

_T = TypeVar("_T")

_SMALL = 16  # nodes below which NetworkX is clearly faster; see ``python -m benchmarks small``


def convert_from_nx(G: _T, *args: Any, **kwargs: Any) -> _T:
    """Pass `G` through, and detach the slot in which the dispatcher is about to cache it.

    That slot warns on every reuse, outlives changes to a view's parent, remembers failures and
    travels in pickles. `convert` keeps a cache without those faults.
    """
    cache = getattr(G, "__networkx_cache__", None)
    if cache:
        cache.get("backends", {}).pop("fastmatch", None)
    return G


def convert_to_nx(result: _T, *, name: str | None = None) -> _T:
    """Our results already have NetworkX's types."""
    return result


def _argument(args: tuple[Any, ...], kwargs: dict[str, Any], place: int, name: str) -> Any:
    return args[place] if len(args) > place else kwargs.get(name)


def can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    """True, or the reason why we cannot take the call."""
    return isinstance(_argument(args, kwargs, 0, "G"), nx.Graph) or "G is not a NetworkX graph"


def _is_sound(G: nx.Graph, top_nodes: Any) -> bool:
    """Whether NetworkX would treat this input as we do. It leaves an iterator untouched."""
    if top_nodes is None:
        return not G.is_directed()
    if not isinstance(top_nodes, Collection):
        return False
    top = set(top_nodes)
    return all(node in G and top.isdisjoint(G[node]) for node in top)


def should_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    """True, or the reason why NetworkX would do better. We keep the calls that it gets wrong."""
    G = _argument(args, kwargs, 0, "G")
    if name == "bipartite_min_edge_cover":
        if _argument(args, kwargs, 1, "matching_algorithm") is not None:
            return "the caller's matching_algorithm does the work"
    elif (
        name in ("hopcroft_karp_matching", "eppstein_matching")
        and len(G) < _SMALL
        and kwargs.keys() <= {"G", "top_nodes"}
        and _is_sound(G, _argument(args, kwargs, 1, "top_nodes"))
    ):
        return f"NetworkX is faster on fewer than {_SMALL} nodes"
    return True


def _split(
    G: nx.Graph, conversion: Conversion, top_nodes: Iterable[Hashable] | None
) -> tuple[Sides, Pattern]:
    """The sides by the rules, and with the exceptions, of `nx.bipartite.sets`."""
    if top_nodes is not None:
        return conversion.split(G, conversion.mark(top_nodes))
    is_top, n_components, odd_edge = conversion.colouring(G)
    if n_components == 0:
        raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
    if n_components > 1:
        raise nx.AmbiguousSolution("Disconnected graph: Ambiguous solution for bipartite sets.")
    if odd_edge is not None:
        raise nx.NetworkXError(
            f"Graph is not bipartite. The edge {odd_edge!r} closes an odd cycle."
        )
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
    return {*sides.nodes(sides.rows[rows]), *sides.nodes(sides.cols[cols])}


def bipartite_min_edge_cover(
    G: nx.Graph, matching_algorithm: Callable[[nx.Graph], Any] | None = None
) -> set[tuple[Hashable, Hashable]]:
    """`nx.bipartite.min_edge_cover`: each edge comes in both directions."""
    if matching_algorithm is not None:
        return set(nx.min_edge_cover(G, matching_algorithm, backend="networkx"))
    conversion = convert(G)
    whole, nodes = conversion.whole(G), conversion.table.nodes
    if not nodes:
        return set()
    degrees = np.diff(whole.indptr)
    if not degrees.all():
        raise nx.NetworkXException(
            f"no edge cover exists: node {nodes[degrees.argmin()]!r} has no edge"
        )
    sides, pattern = _split(G, conversion, None)
    problem = new_problem(pattern)
    solve_exactly(problem, "auto", "auto", None, sides.take_over)
    free = np.concatenate([sides.rows[problem.row_mate < 0], sides.cols[problem.col_mate < 0]])
    ones, others = sides.nodes(free), sides.nodes(whole.indices[whole.indptr[free]])
    return {
        *sides.pairs(problem).items(),
        *zip(ones, others, strict=True),
        *zip(others, ones, strict=True),
    }
