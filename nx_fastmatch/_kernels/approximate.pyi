import numpy as np
from numpy.typing import NDArray

from .._core.problem import Mask, Offsets, Pattern, Problem, Vertices
from .._solvers.scaling import Factors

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
def karp_sipser(problem: Problem) -> None: ...
def reduce(problem: Problem, rows: Vertices, cols: Vertices) -> int: ...
def min_degree(problem: Problem) -> None: ...
def match_choices(problem: Problem, choices: Vertices) -> None: ...
def match_row_choices(problem: Problem, choices: Vertices) -> None: ...
def choose(
    problem: Problem,
    pattern: Pattern,
    weights: Factors,
    turn: int,
    choices: Vertices,
    earlier: Vertices | None,
    theirs: Vertices | None,
    wanted: Mask | None,
) -> None: ...
def pack_choices(choices: Vertices, indptr: Offsets, indices: Vertices) -> None: ...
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
def truncrw(
    problem: Problem,
    pattern: Pattern,
    weights: Factors,
    row_mate: Vertices,
    col_mate: Vertices,
    attempts: int,
    walk_length: float,
) -> None: ...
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
