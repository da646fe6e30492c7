from .._problem import Mask, Pattern, Vertices

def reach(
    pattern: Pattern, row_mate: Vertices, col_mate: Vertices, reached_cols: Mask, threads: int
) -> None: ...
