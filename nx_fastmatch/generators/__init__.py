"""Seeded families of test matrices.

Each function returns a `scipy.sparse.csr_array` of float32 ones with sorted rows and no repeated
entry. Rows and columns come in their natural order; `shuffle` hides it.
"""

from ._suite import banded, mesh, power_law, shuffle, uniform

__all__ = ["banded", "mesh", "power_law", "shuffle", "uniform"]
