"""What follows from a maximum bipartite matching: covers, blocks, violators and edge classes."""

from collections.abc import Iterable, Sized
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._core.problem import VERTEX, Mask, Pattern, Problem, Vertices
from .._kernels.memory import empty
from .._kernels.structure import find_blocks, hall_rows, reach
from .solve import solved

Span = tuple[slice, slice]  # of the permuted rows and columns


class Form(NamedTuple):
    """A block upper triangular form.

    The first block is the under-determined part and the last the over-determined one, even if
    they are empty. In each block the matched rows and columns come first, aligned.
    """

    row_perm: Vertices
    col_perm: Vertices
    row_bounds: Vertices
    col_bounds: Vertices

    def _span(self, first: int, end: int) -> Span:
        rows, cols = self.row_bounds, self.col_bounds
        return slice(rows[first], rows[end]), slice(cols[first], cols[end])

    def parts(self) -> tuple[Span, Span, Span]:
        """The under-determined, the square and the over-determined part."""
        return self._span(0, 1), self._span(1, -2), self._span(-2, -1)

    def square_blocks(self) -> list[Span]:
        """The blocks of the square part in solving order, which is from the last to the first."""
        rows, cols = (pairwise(bounds[-2:0:-1].tolist()) for bounds in self[2:])
        return [
            (slice(row, row_end), slice(col, col_end))
            for (row_end, row), (col_end, col) in zip(rows, cols, strict=True)
        ]


def counted(things: Sized, noun: str) -> str:
    """Such as "1 row" or "2 rows"."""
    return f"{len(things)} {noun}{'' if len(things) == 1 else 's'}"


def parts_summary(parts: Iterable[tuple[Sized, Sized]], n_blocks: int) -> str:
    """The shapes of a decomposition's three parts, in words."""
    under, square, over = (f"{len(rows)} x {len(cols)}" for rows, cols in parts)
    return (
        f"<Decomposition: under-determined {under}, square {square} in "
        f"{counted(range(n_blocks), 'block')}, over-determined {over}>"
    )


def edge_summary(always: int, sometimes: int, never: int) -> str:
    """The sizes of the edge classes, in words."""
    return f"<Edges in a maximum matching: {always} always, {sometimes} sometimes, {never} never>"


def triangular_form(problem: Problem) -> Form:
    """The Dulmage-Mendelsohn form, from a maximum matching."""
    n_rows, n_cols = problem.pattern.n_rows, problem.pattern.n_cols
    row_perm, col_perm = empty(n_rows, VERTEX), empty(n_cols, VERTEX)
    room = min(n_rows, n_cols) + 3
    row_bounds, col_bounds = np.empty(room, VERTEX), np.empty(room, VERTEX)
    end = find_blocks(problem, row_perm, col_perm, row_bounds, col_bounds) + 1
    return Form(row_perm, col_perm, row_bounds[:end], col_bounds[:end])


def find_violator(pattern: Pattern) -> tuple[Vertices, Vertices] | None:
    """Ascending rows and all their columns, which are one fewer; None if every row is matched."""
    problem = solved(pattern)
    rows = np.empty(pattern.n_rows, VERTEX)
    size = hall_rows(problem, rows)
    if size == 0:
        return None
    return np.sort(rows[:size]), np.sort(problem.row_mate[rows[1:size]])


def _block_of(perm: Vertices, bounds: Vertices) -> Vertices:
    blocks = np.empty_like(perm)
    blocks[perm] = np.arange(len(bounds) - 1, dtype=VERTEX).repeat(np.diff(bounds))
    return blocks


def split_edges(pattern: Pattern) -> tuple[Pattern, Pattern, Pattern]:
    """The distinct entries that are in every maximum matching, in some but not all, and in none.

    An entry is in some exactly if it lies in a diagonal block, and in all if that is 1 x 1.
    """
    problem = solved(pattern)
    problem.drop_repeats()
    pattern, form = problem.pattern, triangular_form(problem)
    row_block = _block_of(form.row_perm, form.row_bounds)
    col_block = _block_of(form.col_perm, form.col_bounds)
    is_single = (np.diff(form.row_bounds) == 1) & (np.diff(form.col_bounds) == 1)
    degrees = np.diff(pattern.indptr)
    inside = row_block.repeat(degrees) == col_block[pattern.indices]
    alone = is_single[row_block].repeat(degrees)
    return pattern.keep(inside & alone), pattern.keep(inside & ~alone), pattern.keep(~inside)


class NotMaximumError(ValueError):
    """An augmenting path ends at the column `col`."""

    def __init__(self, col: int) -> None:
        super().__init__(col)
        self.col = col


def konig_cover(problem: Problem) -> tuple[Mask, Mask]:
    """The rows and the columns of a minimum vertex cover, from a maximum matching."""
    cols = np.empty(problem.pattern.n_cols, bool)
    reach(problem, cols)
    mates = problem.col_mate[cols]
    if mates.min(initial=0) < 0:
        raise NotMaximumError(int(np.flatnonzero(cols)[mates.argmin()]))
    rows = problem.row_mate >= 0
    rows[mates] = False
    return rows, cols
