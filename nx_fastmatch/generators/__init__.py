"""Seeded families of test matrices.

Each function returns a `scipy.sparse.csr_array` of float32 ones with sorted rows and no repeated
entry. Rows and columns come in their natural order; `shuffle` hides it.
"""

from ._hard import family_i, family_j, triangular_mesh
from ._online import (
    erdos_renyi,
    feldman_hard,
    grouped,
    hexa,
    left_regular,
    manshadi_hard,
    molloy_reed,
    preferential_attachment,
    rope,
    upper_triangular,
    zipf,
)
from ._suite import banded, mesh, power_law, shuffle, uniform

__all__ = [
    "banded",
    "erdos_renyi",
    "family_i",
    "family_j",
    "feldman_hard",
    "grouped",
    "hexa",
    "left_regular",
    "manshadi_hard",
    "mesh",
    "molloy_reed",
    "power_law",
    "preferential_attachment",
    "rope",
    "shuffle",
    "triangular_mesh",
    "uniform",
    "upper_triangular",
    "zipf",
]
