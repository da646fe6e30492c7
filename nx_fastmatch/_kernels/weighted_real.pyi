from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core.problem import Mask, Vertices
from .._solvers.weighted.costs import Costs, Scale

def assign(
    costs: Costs,
    scale: Scale,
    limit: float,
    is_feasible: Callable[[], bool],
    row_mate: Vertices,
    real_array: Callable[[int], NDArray[Any]],
) -> tuple[Any, Any, float] | None: ...
def assign_plainly(
    array: NDArray[Any], maximize: bool, most_cells: int, vectors: bool
) -> tuple[NDArray[np.intp], NDArray[np.intp]] | None: ...
def are_resolved(peak: float, least: float, total: float) -> bool: ...
def extent(
    values: NDArray[Any], mask: Mask | None, scale: Scale, below: float
) -> tuple[float, float, float, float, int, int]: ...
def suitor(costs: Costs, scale: Scale, limit: float, mate: Vertices) -> None: ...
