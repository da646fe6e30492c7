"""Matching on SciPy sparse arrays and matrices, and on 2-D NumPy arrays.

Rows are one side of a bipartite graph, columns the other, and entries the edges.
"""

from .._core.exports import adopt_classes as _adopt_classes
from .._solvers.gallai_edmonds import GallaiEdmonds
from ._approximate import approximate_matching
from ._exact import maximum_bipartite_matching, maximum_matching, structural_rank
from ._general import (
    GeneralMatching,
    gallai_edmonds,
    general_approximate_matching,
    general_maximum_matching,
)
from ._matching import Matching
from ._sinkhorn_knopp import Scaling, sinkhorn_knopp
from ._structure import (
    Decomposition,
    EdgeClasses,
    Part,
    classify_edges,
    dulmage_mendelsohn,
    hall_violator,
    vertex_cover,
)

__all__ = [
    "Decomposition",
    "EdgeClasses",
    "GallaiEdmonds",
    "GeneralMatching",
    "Matching",
    "Part",
    "Scaling",
    "approximate_matching",
    "classify_edges",
    "dulmage_mendelsohn",
    "gallai_edmonds",
    "general_approximate_matching",
    "general_maximum_matching",
    "hall_violator",
    "maximum_bipartite_matching",
    "maximum_matching",
    "sinkhorn_knopp",
    "structural_rank",
    "vertex_cover",
]
_adopt_classes(globals())
