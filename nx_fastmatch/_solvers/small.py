"""The default exact methods on a `SmallProblem`, which kernels take for a `Problem`."""

from typing import Any

from .._kernels.exact import greedy, pothen_fan
from .._kernels.general import blossom, leaves_first


def match_small(problem: Any) -> None:
    """Go from the empty matching to a maximum one, between two sides."""
    if problem.n_entries and not greedy(problem):
        pothen_fan(problem)


def match_small_general(problem: Any) -> None:
    """Go from the empty matching to a maximum one, in any graph."""
    if problem.n_entries:
        leaves_first(problem)
        if problem.n_free() > 1:
            blossom(problem)
