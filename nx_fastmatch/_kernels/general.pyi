import numpy as np
from numpy.typing import NDArray

from .._core.problem import GeneralProblem, Vertices

def blossom(
    problem: GeneralProblem,
    missing: int = 0,
    parities: NDArray[np.uint8] | None = None,
    bases: Vertices | None = None,
) -> bool: ...
def leaves_first(problem: GeneralProblem) -> None: ...
