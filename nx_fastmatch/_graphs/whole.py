"""A whole undirected graph as a problem, and the way back to its nodes."""

from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from .._core.problem import VERTEX, GeneralProblem, Problem
from .._kernels.labels import NodeTable, add_pairs, edge_set
from .._solvers.solve import new_general_problem
from .conversion import Conversion
from .nodes import LabelledPairs


class AllNodes(NamedTuple):
    """What `Sides` is to a bipartite problem: here each node is the vertex of its own number."""

    table: NodeTable

    def pairs(self, problem: Problem) -> dict[Any, Any]:
        """The matching both ways, in the graph's order."""
        pairs: dict[Any, Any] = {}
        numbers = np.arange(len(problem.row_mate), dtype=VERTEX)
        add_pairs(pairs, self.table.nodes, numbers, problem.row_mate, numbers)
        return pairs

    def edges(self, problem: Problem) -> set[tuple[Any, Any]]:
        """The matching as a set of edges, each with its earlier node first."""
        return edge_set(self.table.nodes, problem.row_mate)

    def take_over(self, problem: Problem, matching: Any) -> None:
        """Add the pairs of `matching` that are edges."""
        given = LabelledPairs(self.table, matching)
        given.add_to(problem, given.ones, given.others)


def pose_general(
    G: nx.Graph, conversion: Conversion, threads: int | None = None
) -> tuple[AllNodes, GeneralProblem]:
    """The problem of matching an undirected graph."""
    if G.is_directed():
        raise nx.NetworkXNotImplemented("not implemented for a directed graph without top_nodes")
    problem = new_general_problem(conversion.loopless(G), threads)
    problem.assume_symmetrised()
    return AllNodes(conversion.table), problem
