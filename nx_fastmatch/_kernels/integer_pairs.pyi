from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._problem import Pattern, Vertices

def extremes(
    first: NDArray[Any], second: NDArray[Any]
) -> tuple[tuple[int, int], tuple[int, int]]: ...
def number_integers(array: NDArray[Any], numbers: Vertices, labels: NDArray[np.int64]) -> int: ...
def group_pairs(
    first: NDArray[Any], lowest_row: int, second: NDArray[Any], lowest_col: int, pattern: Pattern
) -> None: ...
