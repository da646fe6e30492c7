import numpy as np
from numpy.typing import NDArray

from .._problem import Vertices

def sift(
    rows: NDArray[np.int64],
    cols: NDArray[np.int64],
    shape: tuple[int, int],
    cover: NDArray[np.uint8] | None,
    share: float,
    seed: int,
    out: Vertices,
) -> int: ...
def thin(edges: Vertices, shape: tuple[int, int], width: int, seed: int, out: Vertices) -> int: ...
