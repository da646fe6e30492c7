from .._problem import Pattern
from .._scaling import Factors

def sweep(
    pattern: Pattern,
    values: Factors | None,
    col_factors: Factors,
    old: Factors,
    new: Factors,
    target: float,
    halfway: bool,
    threads: int,
) -> float: ...
