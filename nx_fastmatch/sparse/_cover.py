"""Minimum covers of matrices."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._auto import match
from .._cover import NotMaximumError, konig_cover
from .._matrices import pattern_of
from .._problem import VERTEX
from .._solve import new_problem
from ._matching import Matching, take_over
from ._structure import Part


def vertex_cover(
    A: Any, matching: Matching | ArrayLike | None = None, *, ignore_zeros: bool = False
) -> Part:
    """The fewest rows and columns that hold every stored entry, in linear time after matching.

    Their number equals the size of a maximum matching, which proves both optimal.

    Parameters
    ----------
    A : sparse array or matrix, or 2-D ndarray
    matching : Matching, array or None
        A maximum matching of `A`, or its ``row_mate``. By default one is computed.
    ignore_zeros : bool
        Leave out stored zeros, as in `maximum_matching`.

    Returns
    -------
    Part
        Ascending `rows` and `cols`.

    Raises
    ------
    ValueError
        If `matching` is not a maximum matching of `A`.
    """
    problem = new_problem(pattern_of(A, ignore_zeros))
    if matching is None:
        match(problem)
    else:
        take_over(problem, matching, strict=True)
    try:
        rows, cols = konig_cover(problem)
    except NotMaximumError as error:
        raise ValueError(
            f"the matching is not maximum: an augmenting path ends at column {error.col}"
        ) from None
    return Part(np.flatnonzero(rows).astype(VERTEX), np.flatnonzero(cols).astype(VERTEX))
