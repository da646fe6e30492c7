"""Seeded families of test matrices.

Each function returns a `scipy.sparse.csr_array` of float32 ones with sorted rows and no repeated
entry. Rows and columns come in their natural order; `shuffle` hides it. A seed is an integer, a
random number generator or None. The matrix that it gives may change with a new version of this
package or of NumPy.
"""

from ._hard import family_i, family_j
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
from ._suite import banded, mesh, power_law, shuffle, triangular_mesh, uniform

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
