"""From a maximum matching to a minimum edge cover."""

from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from .._graphs.conversion import Conversion
from .._graphs.nodes import edges_at


def require_edges(G: nx.Graph, conversion: Conversion) -> None:
    """Raise as NetworkX does if a node is isolated."""
    degrees = np.diff(conversion.whole(G).indptr)
    if not degrees.all():
        node = conversion.table.nodes[degrees.argmin()]
        raise nx.NetworkXException(
            # NetworkX's tests match the first sentence.
            "Graph has a node with no edge incident on it, so no edge cover exists. "
            f"That node is {node!r}."
        )


def edges_to_cover(G: nx.Graph, conversion: Conversion, free: NDArray[Any]) -> set[tuple[Any, Any]]:
    """An edge to each of the nodes with these numbers."""
    whole = conversion.whole(G)
    return edges_at(conversion.table, whole.indices[whole.indptr[free]], free)
