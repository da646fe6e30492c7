import numpy as np
from numpy.typing import NDArray

from .._core.problem import GeneralProblem, Mask, Pattern, Problem, Vertices

def blossom(
    problem: GeneralProblem,
    missing: int = 0,
    parities: NDArray[np.uint8] | None = None,
    bases: Vertices | None = None,
    budget: int = ...,
    hubs: Mask | None = None,
) -> bool | None: ...
def leaves_first(problem: GeneralProblem, hubs: Mask | None = None) -> None: ...
def most_pairs(pattern: Pattern, hubs: Mask) -> int: ...
def peel(problem: Problem) -> None: ...
