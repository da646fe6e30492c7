"""Between node objects and their numbers."""

from collections.abc import Hashable, Iterable, Mapping, Set
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from .._core.problem import VERTEX, Problem, Vertices
from .._kernels.exact import adopt
from .._kernels.labels import NodeTable


def find(table: NodeTable, keys: list[Any]) -> Vertices:
    """The number of each key, or -1 where it is no node."""
    numbers = np.empty(len(keys), VERTEX)
    table.find(keys, numbers)
    return numbers


def nodes_at(table: NodeTable, numbers: NDArray[Any]) -> list[Hashable]:
    """The nodes with these numbers."""
    return list(map(table.nodes.__getitem__, numbers.tolist()))


def edges_at(table: NodeTable, ones: NDArray[Any], others: NDArray[Any]) -> set[tuple[Any, Any]]:
    """The edges between the nodes with these numbers."""
    return set(zip(nodes_at(table, ones), nodes_at(table, others), strict=True))


def _ends_of(matching: Any) -> tuple[list[Any], list[Any]]:
    if isinstance(matching, Mapping) and not isinstance(matching, Set):  # G.edges is both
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


class LabelledPairs:
    """A caller's matching, with the numbers of its pairs' ends in `ones` and `others`."""

    def __init__(self, table: NodeTable, matching: Any) -> None:
        self._ends = _ends_of(matching)
        self.ones, self.others = (find(table, ends) for ends in self._ends)

    def add_to(
        self, problem: Problem, rows: Vertices, cols: Vertices, is_hint: bool = False
    ) -> None:
        """Add the pairs, given as rows and columns, that are edges. A hint ends at a clash."""
        _, clash = adopt(problem, rows, cols)
        ones, others = self._ends
        if clash >= 0 and not is_hint:
            pair = ones[clash], others[clash]
            raise nx.NetworkXError(f"the matching's pair {pair!r} shares a node with another pair")
