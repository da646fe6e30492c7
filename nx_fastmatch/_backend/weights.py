"""Recognising the weighted matching problems that are really about cardinality."""

import math
from typing import Any

import networkx as nx


def common_weight(G: nx.Graph, weight: Any) -> Any:
    """The finite weight that all edges other than self-loops have now; 1 if there are none.

    Raises NotImplementedError otherwise, on which NetworkX tries its next backend.
    """
    weights = (
        data.get(weight, 1)
        for node, neighbours in G.adjacency()
        for other, data in neighbours.items()
        if other != node
    )
    first = next(weights, 1)
    try:
        faults = [] if -math.inf < first < math.inf else [first]
        faults += next(([first, other] for other in weights if other != first), [])
    except (TypeError, ValueError, ArithmeticError):
        faults = [first]
    if faults:
        raise NotImplementedError(
            f"fastmatch needs edge weights that are absent or all equal and finite, but the "
            f"attribute {weight!r} holds {' and '.join(map(repr, faults[-2:]))}"
        )
    return first


def has_common_weight(G: nx.Graph, weight: Any) -> bool:
    """Whether `common_weight` finds one."""
    try:
        common_weight(G, weight)
    except NotImplementedError:
        return False
    return True
