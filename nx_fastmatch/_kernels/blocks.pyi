from .._problem import Problem, Vertices

def find_blocks(
    problem: Problem,
    row_perm: Vertices,
    col_perm: Vertices,
    row_bounds: Vertices,
    col_bounds: Vertices,
) -> int: ...
