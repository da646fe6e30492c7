"""The hooks by which NetworkX decides on a call and hands over its graph."""

from collections.abc import Collection
from typing import Any, TypeVar

import networkx as nx

_T = TypeVar("_T")

# Nodes below which NetworkX is faster; see ``python -m benchmarks small``.
_SMALL = {"hopcroft_karp_matching": 24, "eppstein_matching": 24, "maximal_matching": 200}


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
    if name.endswith("min_edge_cover"):
        if _argument(args, kwargs, 1, "matching_algorithm") is not None:
            return "the caller's matching_algorithm does the work"
    elif (
        len(G) < _SMALL.get(name, 0)
        and kwargs.keys() <= {"G", "top_nodes"}
        and _is_sound(G, _argument(args, kwargs, 1, "top_nodes"))
    ):
        return f"NetworkX is faster on fewer than {_SMALL[name]} nodes"
    return True
