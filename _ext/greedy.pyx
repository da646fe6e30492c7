"""Simple greedy matching (Duff, Kaya and Uçar 2011, Algorithm 1)."""

from core cimport (
    NONE, Csr, Mates, Meter, allocate_filled, csr_of, degree, mates_of, new_meter, offset_t, pair,
    prefetch, spend, vertex_t,
)
from libc.stdint cimport uint8_t

cdef enum:
    LONG_ROW = 12


cdef inline vertex_t first_free(
    const vertex_t* cols, offset_t start, offset_t end, const uint8_t* is_free
) noexcept nogil:
    cdef offset_t edge
    for edge in range(start, end):
        if is_free[cols[edge]]:
            return cols[edge]
    return NONE


cdef inline offset_t scan_start(const Csr* graph, vertex_t row, double skipped) noexcept nogil:
    cdef offset_t count = degree(graph, row)
    return graph.indptr[row] + (<offset_t>(count * skipped) if count > LONG_ROW else 0)


def greedy(problem, bint skip_ahead=False):
    """Give each free row in turn its first free column. Returns True if that is plainly maximum.

    In sorted rows the low columns are used up first. With `skip_ahead`, the scan of a long row
    therefore begins where free columns are likely, and wraps round.
    """
    cdef Csr graph = csr_of(problem.pattern)
    cdef Mates mates = mates_of(problem)
    cdef list workspace = []
    cdef uint8_t* is_free = <uint8_t*>allocate_filled(workspace, graph.n_cols, 1, 1)
    cdef Meter meter = new_meter()
    cdef vertex_t row, col, n_free = graph.n_cols
    cdef offset_t start, middle, end
    cdef double skipped, share = skip_ahead / (graph.n_cols + 1.0)
    cdef bint has_failed = False, is_general = mates.row == mates.col
    with nogil:
        for row in range(graph.n_rows):
            if mates.row[row] != NONE:
                is_free[mates.row[row]] = False
                n_free -= 1
        for row in range(graph.n_rows):
            if n_free == 0:
                break
            if mates.row[row] != NONE:
                continue
            if is_general:
                is_free[row] = False  # a loop is never matched
            skipped = share * (graph.n_cols - n_free)
            if graph.n_rows - row > 8:
                prefetch(graph.indices + scan_start(&graph, row + 8, skipped))
            start, end = graph.indptr[row], graph.indptr[row + 1]
            middle = scan_start(&graph, row, skipped)
            col = first_free(graph.indices, middle, end, is_free)
            if col == NONE:
                col = first_free(graph.indices, start, middle, is_free)
            if col != NONE:
                is_free[col] = False
                n_free -= 1
                pair(mates, row, col)
            else:
                has_failed |= start < end
            spend(&meter, 1 + end - start)
    return not is_general and (n_free == 0 or not has_failed)
