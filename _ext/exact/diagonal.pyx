"""Matching along the diagonal, which in many real matrices is full or nearly so."""

from common.core cimport (
    Csr, Mates, Meter, csr_of, degree, mates_of, new_meter, offset_t, pair, prefetch, spend,
    vertex_t,
)
from libc.string cimport memset


cdef inline offset_t search(const vertex_t* cols, offset_t count, vertex_t col) noexcept nogil:
    """The only place where `col` can be, if the row is sorted."""
    cdef offset_t half, low = 0
    while count > 1:
        half = count // 2
        low += half if cols[low + half] <= col else 0
        count -= half
    return low


def diagonal(problem):
    """From the empty matching, take the diagonal entries, unless many rows have none.

    Returns True if they cover a whole side.
    """
    cdef Csr graph = csr_of(problem.pattern)
    cdef Mates mates = mates_of(problem)
    cdef Meter meter = new_meter()
    cdef vertex_t row, missed = 0
    cdef offset_t count, place = 0  # often the same from row to row
    cdef const vertex_t* cols
    with nogil:
        for row in range(min(graph.n_rows, graph.n_cols)):
            if graph.n_rows - row > 12:
                prefetch(graph.indices + graph.indptr[row + 12] + place)
            cols, count = graph.indices + graph.indptr[row], degree(&graph, row)
            if place >= count or cols[place] != row:
                place = search(cols, count, row)
            if count and cols[place] == row:
                pair(mates, row, row)
            else:
                missed += 1
                if missed > row // 4:
                    memset(mates.row, 0xff, row * sizeof(vertex_t))
                    memset(mates.col, 0xff, row * sizeof(vertex_t))
                    break
            spend(&meter, 1)
    return missed == 0
