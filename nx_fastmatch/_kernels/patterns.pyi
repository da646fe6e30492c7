from typing import Any

from numpy.typing import NDArray

from .._core.problem import Offsets, Pattern, Vertices

def first_outside(indices: Vertices, bound: int) -> int: ...
def widen_offsets(given: Vertices | Offsets, indptr: Offsets) -> int: ...
def count_union(
    one: Pattern, other: Pattern, diagonal: bool, indptr: Offsets, threads: int
) -> bool: ...
def fill_union(
    one: Pattern, other: Pattern, diagonal: bool, indptr: Offsets, indices: Vertices, threads: int
) -> None: ...
def is_sorted(pattern: Pattern, strictly: bool = False) -> bool: ...
def submatrix(
    pattern: Pattern, rows: Vertices, places: Vertices, indptr: Offsets, indices: Vertices
) -> None: ...
def transpose(pattern: Pattern, indptr: Offsets, indices: Vertices, threads: int) -> None: ...
def has_repeats(pattern: Pattern) -> bool: ...
def shuffle_pattern(
    pattern: Pattern,
    values: NDArray[Any] | None,
    seed: int,
    order: tuple[Vertices, Vertices],
    indptr: Offsets,
    indices: Vertices,
    out: NDArray[Any] | None,
    threads: int,
) -> None: ...
def unshuffle(mates: Vertices, order: Vertices, other_order: Vertices, out: Vertices) -> None: ...
def transpose_valued(
    pattern: Pattern, values: NDArray[Any], indptr: Offsets, indices: Vertices, out: NDArray[Any]
) -> None: ...
def mirror(
    pattern: Pattern,
    values: NDArray[Any],
    transposed: Pattern,
    transposed_values: NDArray[Any],
    indptr: Offsets,
    indices: Vertices,
    out: NDArray[Any],
) -> int: ...
def find_entries(pattern: Pattern, cols: Vertices, places: Offsets) -> int: ...
def drop_worse_repeats(pattern: Pattern, values: NDArray[Any], sign: int) -> int: ...
def localise(
    pattern: Pattern,
    values: NDArray[Any],
    row_order: Vertices,
    col_order: Vertices,
    indptr: Offsets,
    indices: Vertices,
    out: NDArray[Any],
) -> bool: ...
def looks_symmetric(pattern: Pattern) -> bool: ...
