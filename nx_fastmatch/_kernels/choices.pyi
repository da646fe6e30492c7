from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._problem import Offsets, Vertices

_Numbered: TypeAlias = tuple[list[Any], Vertices]

def in_order(values: Iterable[Any]) -> Iterable[Any]: ...
def read_mapping(choices: Mapping[Any, Any]) -> tuple[list[Any], Offsets, _Numbered]: ...
def read_pairs(pairs: Iterable[Any]) -> tuple[_Numbered, _Numbered]: ...
def copy_integers(pairs: list[Any], array: NDArray[np.int64]) -> bool: ...
def integer_assignment(
    items: NDArray[np.int64], options: NDArray[np.int64], row_mate: Vertices
) -> dict[int, int]: ...
