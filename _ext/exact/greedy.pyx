"""Simple greedy matching (Duff, Kaya and Uçar 2011, Algorithm 1)."""

from common.bits cimport has_bit, new_bits, set_bit, words_for
from common.core cimport (
    NONE, Csr, Mates, Meter, allocate_filled, csr_of, degree, mates_of, new_meter, new_vertices,
    offset_t, pair, poll, prefetch, spend, vertex_t,
)
from libc.stdint cimport uint64_t

cdef enum:
    LONG_ROW = 12
    DENSE = 128  # a degree at which ordering rows, or one more cache miss, costs nothing


cdef inline vertex_t first_free(
    const vertex_t* cols, offset_t start, offset_t end, const uint64_t* taken
) noexcept nogil:
    cdef offset_t edge
    for edge in range(start, end):
        if not has_bit(taken, cols[edge]):
            return cols[edge]
    return NONE


cdef inline offset_t scan_start(const Csr* graph, vertex_t row, double skipped) noexcept nogil:
    return graph.indptr[row] + <offset_t>(degree(graph, row) * skipped)


cdef inline vertex_t free_in_long_row(
    const Csr* graph, vertex_t row, double skipped, const uint64_t* taken
) noexcept nogil:
    cdef offset_t start = graph.indptr[row], end = graph.indptr[row + 1]
    cdef offset_t middle = scan_start(graph, row, skipped)
    if end - start > DENSE and not has_bit(taken, graph.indices[start]):
        return graph.indices[start]
    cdef vertex_t col = first_free(graph.indices, middle, end, taken)
    return first_free(graph.indices, start, middle, taken) if col == NONE else col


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
    cdef uint64_t* taken = new_bits(workspace, words_for(graph.n_cols))
    cdef const vertex_t* order = NULL
    if is_tuned and graph.n_edges >= DENSE * <offset_t>graph.n_rows:
        order = rows_by_degree(&graph, workspace)
    cdef Meter meter = new_meter()
    cdef vertex_t i, row, col, later, n_taken = 0
    cdef offset_t start, end
    cdef double share = is_tuned / (graph.n_cols + 1.0)
    cdef bint has_failed = False, is_general = mates.row == mates.col
    with nogil:
        for row in range(graph.n_rows):
            poll(row)
            if mates.row[row] != NONE:
                set_bit(taken, mates.row[row])
                n_taken += 1
        for i in range(graph.n_rows):
            if n_taken == graph.n_cols:
                break
            row = order[i] if order else i
            if mates.row[row] != NONE:
                continue
            if is_general:
                set_bit(taken, row)  # a loop is never matched
            start, end = graph.indptr[row], graph.indptr[row + 1]
            if end - start <= LONG_ROW:
                prefetch(graph.indices + start + 128)
                col = first_free(graph.indices, start, end, taken)
            else:
                if graph.n_rows - i > 8:
                    later = order[i + 8] if order else i + 8
                    prefetch(graph.indices + scan_start(&graph, later, share * n_taken))
                col = free_in_long_row(&graph, row, share * n_taken, taken)
            if col != NONE:
                set_bit(taken, col)
                n_taken += 1
                prefetch(mates.col + col)
                pair(mates, row, col)
            else:
                has_failed |= start < end
            spend(&meter, 1 + end - start)
    return not is_general and (n_taken == graph.n_cols or not has_failed)
