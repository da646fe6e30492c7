"""The ``networkx.backend_info`` entry point. NetworkX loads it at start, so it imports nothing."""

_MATCHING = {
    "additional_docs": (
        "Returns a maximum matching, perhaps not the one that NetworkX finds. A top node that\n"
        "is not in the graph, or an edge between two top nodes, raises NetworkXError."
    ),
    "additional_parameters": {
        "method : str, optional": "An exact method, such as 'auto' (the default), 'pf+' or 'hkdw'.",
        "init : str, dict or None, optional": (
            "'auto', an approximate method, None, or an earlier matching to continue from."
        ),
        "seed : int, random state or None, optional": "For a randomised init.",
        "threads : int or None, optional": "At most this many; the pairs do not depend on it.",
    },
}


def get_info() -> dict[str, object]:
    """What NetworkX shows of this backend in its docstrings."""
    return {
        "backend_name": "fastmatch",
        "project": "nx-fastmatch",
        "package": "nx_fastmatch",
        "short_summary": "Fast matching, by compiled kernels on a CSR copy of the graph.",
        "functions": {
            "hopcroft_karp_matching": _MATCHING,
            "eppstein_matching": _MATCHING,
            "to_vertex_cover": {
                "additional_docs": (
                    "Takes linear time. A matching that is invalid or not maximum raises\n"
                    "NetworkXError."
                )
            },
            "bipartite_min_edge_cover": {
                "additional_docs": "Faster only with the default matching_algorithm."
            },
        },
    }
