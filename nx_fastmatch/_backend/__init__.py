"""The ``networkx.backends`` entry point. NetworkX finds its hooks and functions here by name."""

from .bipartite import (
    bipartite_min_edge_cover,
    eppstein_matching,
    hopcroft_karp_matching,
    to_vertex_cover,
)
from .dispatch import can_run, convert_from_nx, convert_to_nx, should_run
from .general import max_weight_matching, maximal_matching, min_edge_cover, min_weight_matching

__all__ = [
    "bipartite_min_edge_cover",
    "can_run",
    "convert_from_nx",
    "convert_to_nx",
    "eppstein_matching",
    "hopcroft_karp_matching",
    "max_weight_matching",
    "maximal_matching",
    "min_edge_cover",
    "min_weight_matching",
    "should_run",
    "to_vertex_cover",
]
