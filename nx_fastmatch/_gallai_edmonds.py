"""The Gallai-Edmonds decomposition, which proves a graph's matching maximum."""

from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from ._auto import start_general
from ._conversion import convert
from ._general import pose_general
from ._kernels.blossom import blossom
from ._labels import nodes_at
from ._problem import GeneralProblem

_Matching = TypeVar("_Matching")
_Vertices = TypeVar("_Vertices", set[Any], NDArray[np.intp])


@dataclass(frozen=True, eq=False, repr=False)
class GallaiEdmonds(Generic[_Matching, _Vertices]):
    """A maximum matching, and why none is larger.

    Removing the `barrier` leaves the `components`, each of odd size, so at least
    ``len(components) - len(barrier)`` vertices stay free; `matching` leaves just so many.
    Vertices come as sets of nodes for a graph, and as ascending arrays for a matrix.

    Attributes
    ----------
    matching : dict or GeneralMatching
    inessential
        D: the vertices that some maximum matching leaves free.
    barrier
        A: their other neighbours.
    rest
        C: all others, which every maximum matching pairs among themselves.
    components : list
        The connected components of `inessential`.
    """

    matching: _Matching
    inessential: _Vertices
    barrier: _Vertices
    rest: _Vertices
    components: list[_Vertices]

    def __repr__(self) -> str:
        return (
            f"<GallaiEdmonds: {len(self.components) - len(self.barrier)} vertices stay free; "
            f"{len(self.inessential)} inessential in {len(self.components)} components, "
            f"{len(self.barrier)} in the barrier, {len(self.rest)} in the rest>"
        )


def decompose(problem: GeneralProblem) -> tuple[list[NDArray[np.intp]], list[NDArray[np.intp]]]:
    """Solve `problem`, and return D, A and C, and the components of D."""
    problem.symmetrise()
    start_general(problem)
    parities, bases = np.empty(problem.pattern.n_rows, np.uint8), np.empty_like(problem.row_mate)
    blossom(problem, 0, parities, bases)
    even, odd, outside = (np.flatnonzero(parities == parity) for parity in (2, 1, 0))
    grouped = even[np.argsort(bases[even], kind="stable")]
    starts = np.flatnonzero(np.diff(bases[grouped], prepend=-1)).tolist()
    components = [grouped[a:b] for a, b in zip(starts, [*starts[1:], None], strict=False)]
    return [even, odd, outside], components


def gallai_edmonds(G: nx.Graph) -> GallaiEdmonds[dict[Any, Any], set[Any]]:
    """The Gallai-Edmonds decomposition of an undirected graph, with a maximum matching.

    Parameters
    ----------
    G : NetworkX graph
        Weights and self-loops are ignored.

    Returns
    -------
    GallaiEdmonds
    """
    nodes, problem = pose_general(G, convert(G))
    parts, components = decompose(problem)
    even, odd, outside, *sets = (set(nodes_at(nodes.table, part)) for part in parts + components)
    return GallaiEdmonds(nodes.pairs(problem), even, odd, outside, sets)
