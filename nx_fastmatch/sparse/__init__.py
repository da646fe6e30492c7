"""Matching on SciPy sparse arrays and matrices, and on 2-D NumPy arrays.

Rows are one side of a bipartite graph, columns the other, and entries the edges.
"""

from ._exact import maximum_bipartite_matching, maximum_matching, structural_rank, vertex_cover
from ._matching import Matching

__all__ = [
    "Matching",
    "maximum_bipartite_matching",
    "maximum_matching",
    "structural_rank",
    "vertex_cover",
]
