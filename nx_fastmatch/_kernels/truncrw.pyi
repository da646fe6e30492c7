from .._problem import Pattern, Problem, Vertices
from .._scaling import Factors

def truncrw(
    problem: Problem,
    pattern: Pattern,
    weights: Factors,
    row_mate: Vertices,
    col_mate: Vertices,
    attempts: int,
    walk_length: float,
) -> None: ...
