"""A graph's weights, read afresh in every call."""

from typing import Any

import networkx as nx

from .._core.problem import Pattern, Vertices
from .._kernels.labels import Inexact, NodeTable, read_weights
from .._solvers.weighted.costs import Costs
from .reader import read_entries
from .sides import Sides


def declined(weight: Any, edge: tuple[Any, Any], cause: str) -> NotImplementedError:
    """The error on which NetworkX tries its next backend."""
    return NotImplementedError(
        f"fastmatch cannot solve these weights exactly: {weight!r} of the edge {edge!r} {cause}"
    )


def read_costs(G: nx.Graph, table: NodeTable, weight: Any, sides: Sides | None = None) -> Costs:
    """The weights of all edges but self-loops, or of those from the top nodes to the others."""
    rows: Vertices | None = None if sides is None else sides.rows
    dicts, pattern = read_entries(G, table, rows)
    try:
        places = None if sides is None else sides.places
        values = read_weights(dicts, pattern, places, weight, G.is_multigraph())
    except Inexact as error:
        (row, node), cause = error.args
        edge = table.nodes[row if rows is None else rows[row]], table.nodes[node]
        raise declined(weight, edge, cause) from None
    n_cols = pattern.n_cols if sides is None else len(sides.cols)
    return Costs(
        values, Pattern(pattern.n_rows, n_cols, pattern.indptr, pattern.indices[: len(values)])
    )
