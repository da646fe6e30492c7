"""Maximum matchings of matrices."""

from collections.abc import Iterator
from functools import partial
from typing import Any, Literal

from numpy.typing import ArrayLike

from .._core.arguments import Seed
from .._core.problem import Vertices
from .._solvers.enumeration import each_maximum
from .._solvers.solve import new_problem, solve_exactly
from ._matching import Matching, take_over
from ._reader import pattern_of, stored_pattern


def maximum_matching(
    A: Any,
    *,
    method: str = "auto",
    init: str | Matching | ArrayLike | None = "auto",
    seed: Seed = None,
    threads: int | None = None,
    ignore_zeros: bool = False,
    shuffle: bool = False,
) -> Matching:
    """Pair as many rows as possible with columns, along entries.

    Parameters
    ----------
    A : sparse array or matrix, or 2-D ndarray
        Of any shape, empty ones too. It is not changed. Entries may be unsorted or repeated.
    method : str
        An exact method. The default takes O(entries * sqrt(rows + columns)) time at worst.
    init : str, Matching, array or None
        Where to start: ``"auto"``, an approximate method, None for no pairs, or an earlier
        matching or its ``row_mate``. Pairs that are no longer entries are dropped.
    seed : int, random number generator or None
        For `shuffle` or a randomised `init`. Otherwise ties fall the same way in every call.
    threads : int or None
        At most this many; by default the cores that the process may use. The pairs do not
        depend on it.
    ignore_zeros : bool
        Leave out stored zeros, which otherwise are edges as in SciPy. A zero of a dense array
        is never an edge.
    shuffle : bool
        Draw fairly among the maximum matchings: each can come up, and rows or columns that the
        input cannot tell apart have the same chances. The draw is not uniform over the matchings.

    Returns
    -------
    Matching

    Raises
    ------
    ValueError
        If a name is unknown, `A` is corrupt or has 2**31 or more rows or columns, or `init`
        uses a column twice.
    """
    pattern, is_transposed = stored_pattern(A, ignore_zeros)
    problem = new_problem(pattern, threads)
    solve_exactly(
        problem, method, init, seed, partial(take_over, is_transposed=is_transposed), shuffle
    )
    if is_transposed:
        return Matching(problem.col_mate, problem.row_mate)
    return Matching(problem.row_mate, problem.col_mate)


def all_maximum_matchings(A: Any, *, ignore_zeros: bool = False) -> Iterator[Matching]:
    """Generate each maximum matching once, after Uno 1997.

    The first takes the time of `maximum_matching`, and each further one linear time. The memory
    is linear, however many there are.

    Parameters
    ----------
    A : sparse array or matrix, or 2-D ndarray
        Repeated entries are one entry. Later changes to it do not reach the generator.
    ignore_zeros : bool
        Leave out stored zeros, as in `maximum_matching`.

    Returns
    -------
    generator of Matching
    """
    problems = each_maximum(pattern_of(A, ignore_zeros))
    return (Matching(problem.row_mate.copy(), problem.col_mate.copy()) for problem in problems)


def maximum_bipartite_matching(graph: Any, perm_type: Literal["row", "column"] = "row") -> Vertices:
    """A drop-in for `scipy.sparse.csgraph.maximum_bipartite_matching`.

    Parameters
    ----------
    graph : sparse array or matrix, or 2-D ndarray
    perm_type : {"row", "column"}
        ``"row"`` gives the row of each column, and ``"column"`` the column of each row.

    Returns
    -------
    ndarray of int32
        With -1 where there is no mate.
    """
    if not isinstance(perm_type, str) or perm_type not in ("row", "column"):
        raise ValueError(f"perm_type must be 'row' or 'column', not {perm_type!r}")
    matching = maximum_matching(graph)
    return matching.col_mate if perm_type == "row" else matching.row_mate


def structural_rank(graph: Any) -> int:
    """A drop-in for SciPy's `structural_rank`: the size of a maximum matching of `graph`."""
    return maximum_matching(graph).size
