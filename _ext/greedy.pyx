"""Simple greedy matching (Duff, Kaya and Uçar 2011, Algorithm 1)."""

from core cimport (
    NONE, Csr, Mates, Meter, allocate_filled, csr_of, degree, mates_of, new_meter, new_vertices,
    offset_t, pair, prefetch, spend, vertex_t,
)
from libc.stdint cimport uint8_t

cdef enum:
    LONG_ROW = 12
    DENSE = 128  # a degree at which ordering rows, or one more cache miss, costs nothing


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


cdef vertex_t* rows_by_degree(const Csr* graph, list workspace) except NULL:
    cdef vertex_t* order = new_vertices(workspace, graph.n_rows)
    cdef vertex_t row, most = min(graph.n_rows, graph.n_cols)
    cdef vertex_t* starts = <vertex_t*>allocate_filled(workspace, most + 2LL, sizeof(vertex_t), 0)
    cdef offset_t count
    with nogil:
        for row in range(graph.n_rows):
            starts[min(degree(graph, row), most) + 1] += 1
        for count in range(most):
            starts[count + 1] += starts[count]
        for row in range(graph.n_rows):
            count = min(degree(graph, row), most)
            order[starts[count]] = row
            starts[count] += 1
    return order


def greedy(problem, bint is_tuned=False):
    """Give each free row in turn its first free column. Returns True if that is plainly maximum.

    `is_tuned` changes two orders. In sorted rows the low columns are used up first, so the scan
    of a long row begins where free columns are likely, and wraps round. And in a dense pattern
    the short rows go first, which is exact where rows are nested, as in a triangle.
    """
    cdef Csr graph = csr_of(problem.pattern)
    cdef Mates mates = mates_of(problem)
    cdef list workspace = []
    cdef uint8_t* is_free = <uint8_t*>allocate_filled(workspace, graph.n_cols, 1, 1)
    cdef const vertex_t* order = NULL
    if is_tuned and graph.n_edges >= DENSE * <offset_t>graph.n_rows:
        order = rows_by_degree(&graph, workspace)
    cdef Meter meter = new_meter()
    cdef vertex_t i, row, col, n_free = graph.n_cols
    cdef offset_t start, middle, end
    cdef double skipped, share = is_tuned / (graph.n_cols + 1.0)
    cdef bint has_failed = False, is_general = mates.row == mates.col
    with nogil:
        for row in range(graph.n_rows):
            if mates.row[row] != NONE:
                is_free[mates.row[row]] = False
                n_free -= 1
        for i in range(graph.n_rows):
            if n_free == 0:
                break
            row = order[i] if order else i
            if mates.row[row] != NONE:
                continue
            if is_general:
                is_free[row] = False  # a loop is never matched
            skipped = share * (graph.n_cols - n_free)
            if graph.n_rows - i > 8:
                start = scan_start(&graph, order[i + 8] if order else i + 8, skipped)
                prefetch(graph.indices + start)
            start, end = graph.indptr[row], graph.indptr[row + 1]
            middle = scan_start(&graph, row, skipped)
            if end - start > DENSE and is_free[graph.indices[start]]:
                middle = start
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
