"""Matching on SciPy sparse arrays and matrices, and on 2-D NumPy arrays.

Rows are one side of a bipartite graph, columns the other, and entries the edges.
"""

from ._approximate import approximate_matching
from ._exact import maximum_bipartite_matching, maximum_matching, structural_rank, vertex_cover
from ._general import (
    GeneralMatching,
    gallai_edmonds,
    general_approximate_matching,
    general_maximum_matching,
)
from ._matching import Matching
from ._sinkhorn_knopp import Scaling, sinkhorn_knopp

__all__ = [
    "GeneralMatching",
    "Matching",
    "Scaling",
    "approximate_matching",
    "gallai_edmonds",
    "general_approximate_matching",
    "general_maximum_matching",
    "maximum_bipartite_matching",
    "maximum_matching",
    "sinkhorn_knopp",
    "structural_rank",
    "vertex_cover",
]
