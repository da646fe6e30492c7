"""Near-maximum matchings of matrices."""

from typing import Any

from .._core.arguments import Seed
from .._solvers.solve import approximate, new_problem
from ._matching import Matching
from ._reader import pattern_of


def approximate_matching(
    A: Any,
    *,
    method: str = "auto",
    seed: Seed = None,
    threads: int | None = None,
    ignore_zeros: bool = False,
    **options: Any,
) -> Matching:
    """Pair most of the rows that can be paired, in a fraction of the time.

    Parameters
    ----------
    A : sparse array or matrix, or 2-D ndarray
        Of any shape and rank. It is not changed.
    method : str
        An approximate method. The default proves a size of at least ``1 - epsilon`` of the maximum.
    seed : int, random number generator or None
        For the randomised methods. None draws on NumPy's global state.
    threads, ignore_zeros
        As for `maximum_matching`.
    **options
        - ``maximal=True``: finish on the vertices left free. False gives the bare algorithm.
        - ``epsilon=0.01``: for ``auto`` and ``auction``.
        - ``scaling_iterations=5``: for the methods that sample; 0 samples uniformly.
        - ``sample_solver="exact"``: for ``one_plus_out`` and ``two_out``; or ``"karp_sipser"``,
          which is linear at worst.
        - ``attempts=1``, ``walk_length=2``: for ``truncrw``, whose walk j of n takes at most
          ``walk_length * (4 + 2n / (n - j))`` steps.
        - ``delayed_selection=False``, ``online_choices=False``: for ``2outmc``, the two
          heuristics of its paper's Appendix B.

    Returns
    -------
    Matching

    Raises
    ------
    ValueError
        If the method is unknown or does not use one of the options.
    TypeError
        If no method has such an option.
    """
    problem = new_problem(pattern_of(A, ignore_zeros, threads), threads)
    approximate(problem, method, seed, options)
    return Matching(problem.row_mate, problem.col_mate)
