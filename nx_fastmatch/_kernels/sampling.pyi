from .._problem import Mask, Offsets, Pattern, Problem, Vertices
from .._scaling import Factors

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
