"""Seeded families of test matrices.

Each function returns a `scipy.sparse.csr_array` of float32 ones with sorted rows and no repeated
entry. Rows and columns come in their natural order; `shuffle` hides it.
"""

from ._hard import family_i, family_j, triangular_mesh
from ._suite import banded, mesh, power_law, shuffle, uniform

__all__ = [
    "banded",
    "family_i",
    "family_j",
    "mesh",
    "power_law",
    "shuffle",
    "triangular_mesh",
    "uniform",
]
