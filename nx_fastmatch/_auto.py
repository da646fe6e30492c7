"""The default exact method: cheap steps first, each with a limit on its work."""

from math import isqrt

from ._kernels.auction import auction
from ._kernels.diagonal import diagonal
from ._kernels.greedy import greedy
from ._kernels.hopcroft_karp import hopcroft_karp
from ._kernels.pothen_fan import pothen_fan
from ._kernels.push_relabel import push_relabel
from ._problem import Problem

_TINY = 256  # rows on which a second step costs more than it saves
_IN_CACHE = 1 << 15  # rows up to which a depth-first search seldom waits on memory
_AUCTION_CAP = 8


def start(problem: Problem) -> bool:
    """Find most of the pairs without the transpose. Returns True if no more exist."""
    n_rows = problem.pattern.n_rows
    if n_rows < _TINY:
        return greedy(problem)
    if diagonal(problem) or greedy(problem, skip_ahead=True):
        return True
    # The last few bidders wander far, and the exact solvers place them faster.
    three_passes = 3 * (len(problem.pattern.indices) + 6 * n_rows)
    auction(problem, _AUCTION_CAP, 16 + n_rows // 1000, three_passes)
    return False


def solve(problem: Problem) -> None:
    """Make the matching maximum in O(edges * sqrt(vertices)) time."""
    # PF+ needs no transpose, so it gets about the time that building one would take.
    n_rows, n_edges = problem.pattern.n_rows, len(problem.pattern.indices)
    if pothen_fan(problem, 4000 + (16 * n_edges if n_rows < _IN_CACHE else n_edges // 4)):
        return
    if not push_relabel(problem, 8 + isqrt(n_rows)):
        hopcroft_karp(problem, duff_wiberg=False)
