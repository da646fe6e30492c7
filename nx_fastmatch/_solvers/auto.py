"""The default exact methods: cheap steps first, each with a limit on its work."""

from _thread import allocate_lock, start_new_thread
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from math import isqrt

import numpy as np

from .._core.problem import GeneralProblem, Mask, Problem
from .._kernels.exact import (
    auction_start,
    both_ends,
    diagonal,
    greedy,
    hopcroft_karp,
    pothen_fan,
    push_relabel,
    tuned_greedy,
)
from .._kernels.general import blossom, leaves_first, peel
from .._kernels.patterns import looks_symmetric

_TINY = 256  # rows on which a second step costs more than it saves
_IN_CACHE = 1 << 15  # rows up to which a depth-first search seldom waits on memory
_NEAR_CACHE = 1 << 17  # and up to which a few such searches still cost less than a transpose
_AUCTION_CAP = 60
_FEW = 8  # paths for which searches one by one beat a relabelling of all
_SPARSE = 12  # mean degree below which leaves matter
_DENSE = 64  # and from which a poor start costs more than a second one


def _from_shorter_side(problem: Problem) -> Problem:
    """Rows in excess must all search in vain, which costs more than the transpose."""
    n_rows, n_cols = problem.pattern.n_rows, problem.pattern.n_cols
    return problem.flipped() if n_rows > _TINY + n_cols + n_cols // 16 else problem


@contextmanager
def transposing(problem: Problem) -> Iterator[None]:
    """Try to have the transpose ready at the end of the block. An exception does not wait for it.

    `threading` would wait for the thread to start, which it may never do if memory is short.
    """
    building, is_wanted = allocate_lock(), True

    def build() -> None:
        with building, suppress(MemoryError):  # which will recur, if the transpose is needed
            if is_wanted:
                problem.keep_transposed(problem.pattern.transpose(problem.threads - 1))

    with suppress(RuntimeError):  # the system has no thread to give
        start_new_thread(build, ())
    yield
    with building:
        is_wanted = False


def _is_thin(problem: Problem) -> bool:
    """Sparse and square: its paths are long, and its transpose takes no longer than an auction."""
    n_rows, n_cols, _, indices = problem.pattern
    return n_cols < n_rows + n_rows // 16 and n_rows > len(indices) // 6


def one_pass(problem: Problem) -> int:
    """The work of a push from every row."""
    return len(problem.pattern.indices) + 6 * problem.pattern.n_rows


def easy_pairs(problem: Problem) -> bool:
    """Find the pairs that take one look, and the rest if they are few. True if no more exist."""
    if not problem.follows_entries and diagonal(problem):
        return True
    n_rows, missing = problem.pattern.n_rows, tuned_greedy(problem)
    is_close = n_rows < _NEAR_CACHE and missing <= n_rows // 50
    return not missing or (is_close and pothen_fan(problem, 3 * one_pass(problem)))


def _peel_instead(problem: Problem) -> None:
    """Start again by `peel`, and keep the better matching."""
    size, earlier = problem.size(), (problem.row_mate.copy(), problem.col_mate.copy())
    problem.row_mate[:] = problem.col_mate[:] = -1
    peel(problem)
    if problem.size() < size:
        problem.row_mate[:], problem.col_mate[:] = earlier


def start(problem: Problem) -> int:
    """Find most of the pairs. Returns a bound on those that are missing."""
    if problem.pattern.n_rows < _TINY:
        return 0 if greedy(problem) else _TINY
    if easy_pairs(problem):
        return 0
    problem = _from_shorter_side(problem)
    n_rows, n_edges = problem.pattern.n_rows, len(problem.pattern.indices)
    is_thin = n_rows > _IN_CACHE and _is_thin(problem)
    # Beyond the cache the last bidders wander far, and a short path is found faster by a search.
    enough = 0 if is_thin or n_rows < _NEAR_CACHE else n_rows // 1000
    with transposing(problem) if is_thin and problem.threads > 1 else nullcontext():
        missing = auction_start(problem, _AUCTION_CAP, enough, 4 * one_pass(problem))
    if missing and n_edges > _DENSE * n_rows:
        if pothen_fan(problem, 5 * n_edges):
            return 0
        _peel_instead(problem)
    return missing


def solve(problem: Problem, missing: int | None = None) -> None:
    """Make the matching maximum in O(edges * sqrt(vertices)) time. `missing` is from `start`."""
    problem = _from_shorter_side(problem)
    n_rows, n_edges = problem.pattern.n_rows, len(problem.pattern.indices)
    are_few = n_rows - problem.size() < n_rows // 500 if missing is None else missing < _FEW
    # The first search needs no transpose, so it gets about the time that building one would take.
    if n_rows < (_NEAR_CACHE if are_few else _IN_CACHE):
        is_maximum = pothen_fan(problem, 4000 + 16 * n_edges + 200 * n_rows)
    else:
        is_hopeless = missing is not None and not are_few and _is_thin(problem)
        is_maximum = not is_hopeless and both_ends(problem, 3 * n_edges + 10 * n_rows)
    if not (is_maximum or push_relabel(problem, 8 + isqrt(n_rows))):
        hopcroft_karp(problem, duff_wiberg=False)


def start_general(problem: GeneralProblem) -> Mask | None:
    """Find most of the pairs of a graph, as it is stored. Returns the hubs, if leaves go first."""
    n, n_edges = problem.pattern.n_rows, len(problem.pattern.indices)
    if n_edges >= _SPARSE * n:
        greedy(problem)  # reads only part of each row, and is often enough
        is_thick = n_edges > (2 * _SPARSE if n < _NEAR_CACHE else _DENSE) * n
        if n - 2 * problem.size() <= 1 + n // (200 if is_thick else 10):
            return None
        problem.row_mate.fill(-1)
        if is_thick:
            if not looks_symmetric(problem.pattern):
                problem.symmetrise()
            peel(problem)
            return None
    hubs = np.zeros(n, bool)
    leaves_first(problem, hubs)
    return hubs


def solve_general(
    problem: GeneralProblem, enough: int | None = None, hubs: Mask | None = None
) -> bool:
    """Make a graph's matching maximum and return True, or perhaps stop at `enough` pairs.

    The pattern is symmetrised only if a path may be hidden.
    """
    missing = 0 if enough is None else problem.pattern.n_rows // 2 - enough
    is_maximum = blossom(problem, missing, budget=2 * len(problem.pattern.indices), hubs=hubs)
    if is_maximum is None:  # in a dense part, a poor start takes a phase for every few pairs
        if not looks_symmetric(problem.pattern):
            problem.symmetrise()
        _peel_instead(problem)
        is_maximum = blossom(problem, missing)
    if not is_maximum and (enough is None or problem.size() < enough):
        problem.symmetrise()
        return solve_general(problem, enough)
    return bool(is_maximum)


def match(problem: Problem) -> bool:
    """Go from the empty matching to a maximum one, and return True as a start does that ends so."""
    if isinstance(problem, GeneralProblem):
        solve_general(problem, hubs=start_general(problem))
    elif missing := start(problem):
        solve(problem, missing)
    return True
