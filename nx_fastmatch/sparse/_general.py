"""Matching in the graph of a square matrix: the pattern of A + Aᵀ without its diagonal."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core.arguments import Seed
from .._core.problem import GeneralProblem, Vertices
from .._solvers.gallai_edmonds import GallaiEdmonds, decompose
from .._solvers.solve import approximate, new_general_problem, solve_exactly
from ._matching import take_over
from ._reader import stored_pattern


@dataclass(frozen=True, eq=False, repr=False)
class GeneralMatching:
    """Pairs of vertices.

    Attributes
    ----------
    mate : ndarray of int32
        The mate of each vertex, or -1.
    """

    mate: Vertices

    @property
    def size(self) -> int:
        """The number of pairs."""
        return int(np.count_nonzero(self.mate >= 0)) // 2

    def __repr__(self) -> str:
        return f"<GeneralMatching of size {self.size} on {len(self.mate)} vertices>"


def _pose(A: Any, threads: int | None, ignore_zeros: bool) -> GeneralProblem:
    pattern, _ = stored_pattern(A, ignore_zeros)
    if pattern.n_rows != pattern.n_cols:
        raise ValueError(f"the matrix of a graph must be square, not of shape {A.shape}")
    return new_general_problem(pattern, threads)


def _resume(problem: GeneralProblem, matching: Any) -> None:
    problem.symmetrise()
    take_over(problem, matching.mate if isinstance(matching, GeneralMatching) else matching)


def general_maximum_matching(
    A: Any,
    *,
    method: str = "auto",
    init: str | GeneralMatching | ArrayLike | None = "auto",
    seed: Seed = None,
    threads: int | None = None,
    ignore_zeros: bool = False,
    shuffle: bool = False,
) -> GeneralMatching:
    """Pair as many vertices as possible, by Edmonds's blossom algorithm.

    Vertices i and j are neighbours if they differ and ``A[i, j]`` or ``A[j, i]`` is stored, so one
    triangle is enough. The time is O(vertices * entries * log(vertices)) at worst, and most often
    that of a few passes over the entries.

    Parameters
    ----------
    A : square sparse array or matrix, or 2-D ndarray
    method : {"auto", "blossom"}
    init : str, GeneralMatching, array or None
        ``"auto"``, an approximate method, None, or an earlier matching or its ``mate``.
    seed, threads, ignore_zeros, shuffle
        As for `maximum_matching`.

    Returns
    -------
    GeneralMatching
    """
    problem = _pose(A, threads, ignore_zeros)
    solve_exactly(problem, method, init, seed, _resume, shuffle)
    return GeneralMatching(problem.row_mate)


def general_approximate_matching(
    A: Any,
    *,
    method: str = "auto",
    seed: Seed = None,
    threads: int | None = None,
    ignore_zeros: bool = False,
    **options: Any,
) -> GeneralMatching:
    """`approximate_matching` for the graph of `general_maximum_matching`.

    The methods are ``auto``, ``greedy``, ``karp_sipser``, ``min_degree``, ``one_out``,
    ``one_plus_out`` and ``two_out``.

    Parameters
    ----------
    A : square sparse array or matrix, or 2-D ndarray
    method, seed, threads, ignore_zeros, **options
        As for `approximate_matching`.

    Returns
    -------
    GeneralMatching
    """
    problem = _pose(A, threads, ignore_zeros)
    approximate(problem, method, seed, options)
    return GeneralMatching(problem.row_mate)


def gallai_edmonds(
    A: Any, *, ignore_zeros: bool = False
) -> GallaiEdmonds[GeneralMatching, Vertices]:
    """The Gallai-Edmonds decomposition of the graph of `general_maximum_matching`.

    Parameters
    ----------
    A : square sparse array or matrix, or 2-D ndarray
    ignore_zeros : bool
        Leave out stored zeros, as in `maximum_matching`.

    Returns
    -------
    GallaiEdmonds
    """
    problem = _pose(A, None, ignore_zeros)
    (even, odd, outside), components = decompose(problem)
    return GallaiEdmonds(GeneralMatching(problem.row_mate), even, odd, outside, components)
