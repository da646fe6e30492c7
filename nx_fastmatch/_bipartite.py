"""A graph's two sides as a pattern, and the way back to its nodes."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import networkx as nx
import numpy as np

from ._kernels.adopt import adopt
from ._kernels.node_table import NodeTable, add_pairs
from ._kernels.sides import number_sides, to_columns
from ._problem import VERTEX, Mask, Pattern, Problem, Vertices


def find(table: NodeTable, keys: list[Any]) -> Vertices:
    """The number of each key, or -1 where it is no node."""
    numbers = np.empty(len(keys), VERTEX)
    table.find(keys, numbers)
    return numbers


def _ends_of(matching: Any) -> tuple[list[Any], list[Any]]:
    if isinstance(matching, Mapping):
        return list(matching), list(matching.values())
    if not isinstance(matching, Iterable):
        raise TypeError(f"a matching must be a dict or a collection of pairs, not {matching!r}")
    ones, others = [], []
    for pair in matching:
        try:
            one, other = [] if isinstance(pair, str | bytes) else list(pair)
        except (TypeError, ValueError):
            raise nx.NetworkXError(f"the matching holds {pair!r}, which is not a pair") from None
        ones.append(one)
        others.append(other)
    return ones, others


class Sides:
    """Top nodes are rows and the others columns, each in the graph's order."""

    __slots__ = ("cols", "is_top", "places", "rows", "table")

    def __init__(self, table: NodeTable, is_top: Mask) -> None:
        self.table = table
        self.is_top = is_top
        members = np.empty(len(is_top), VERTEX)
        self.places = np.empty(len(is_top), VERTEX)  # a node's column, or ~row
        n_top = number_sides(is_top, members, self.places)
        self.rows, self.cols = members[:n_top], members[n_top:]  # node numbers

    def nodes(self, numbers: Vertices) -> list[Hashable]:
        """The nodes with these numbers."""
        return list(map(self.table.nodes.__getitem__, numbers.tolist()))

    def biadjacency(self, top_rows: Pattern) -> Pattern:
        """Renumber, in place, a pattern that has the top nodes' rows and a column for each node."""
        place = to_columns(top_rows.indices, self.places)
        if place >= 0:
            nodes = self.table.nodes
            edge = nodes[self.rows[top_rows.row_of(place)]], nodes[top_rows.indices[place]]
            raise nx.NetworkXError(f"the edge {edge!r} joins two top nodes")
        return Pattern(len(self.rows), len(self.cols), top_rows.indptr, top_rows.indices)

    def pairs(self, problem: Problem) -> dict[Any, Any]:
        """The matching as NetworkX gives it: both ways, top nodes first."""
        pairs: dict[Any, Any] = {}
        add_pairs(pairs, self.table.nodes, self.rows, problem.row_mate, self.cols)
        add_pairs(pairs, self.table.nodes, self.cols, problem.col_mate, self.rows)
        return pairs

    def take_over(self, problem: Problem, matching: Any, strict: bool = False) -> None:
        """Add the pairs of `matching` that are edges; if `strict`, all must be."""
        ones, others = _ends_of(matching)
        numbers = find(self.table, ones), find(self.table, others)
        is_known = (numbers[0] >= 0) & (numbers[1] >= 0)
        places = np.append(self.places, VERTEX(0))  # so that -1 has one in a null graph too
        one, other = places[numbers[0]], places[numbers[1]]
        # Two nodes of one side give a negative row or column, which is no edge.
        rows = np.where(is_known, ~np.minimum(one, other), VERTEX(-1))
        dropped, clash = adopt(problem, rows, np.maximum(one, other))
        if clash >= 0:
            pair = ones[clash], others[clash]
            raise nx.NetworkXError(f"the matching's pair {pair!r} shares a node with another pair")
        if strict and dropped >= 0:
            pair = ones[dropped], others[dropped]
            raise nx.NetworkXError(
                f"the matching's pair {pair!r} is not an edge from a top node to a bottom node"
            )
