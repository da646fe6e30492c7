from .._problem import Mask, Pattern, Problem, Vertices
from .._scaling import Factors

def mark_and_check(
    problem: Problem,
    choosers: Pattern,
    row_choices: Vertices,
    col_choices: Vertices,
    marked: Mask,
    checked: Mask,
    delayed_selection: bool,
    weights: Factors | None,
) -> None: ...
