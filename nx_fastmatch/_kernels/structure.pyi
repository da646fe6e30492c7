from .._core.problem import Mask, Problem, Vertices

def find_blocks(
    problem: Problem,
    row_perm: Vertices,
    col_perm: Vertices,
    row_bounds: Vertices,
    col_bounds: Vertices,
) -> int: ...
def hall_rows(problem: Problem, rows: Vertices) -> int: ...
def reach(problem: Problem, reached_cols: Mask) -> None: ...
