"""Simple greedy matching (Duff, Kaya and Uçar 2011, Algorithm 1)."""

from common.bits cimport clear_bit, has_bit, new_bits, set_bit, words_for
from common.core cimport (
    NONE, Csr, Mates, Meter, count_free, csr_of, degree, mates_of, new_meter, offset_t, pair, poll,
    prefetch, spend, vertex_t,
)
from common.degrees cimport rows_by_degree
from libc.stdint cimport int64_t, uint64_t

cdef enum:
    LONG_ROW = 12
    THICK = 24  # a mean degree at which ordering rows costs little
    DENSE = 128  # and one at which that, or one more cache miss, costs nothing
    CHUNK = 256  # rows between reports of work
    CACHED_MATES = 1 << 18


cdef struct Pass:
    Csr graph
    Mates mates
    const vertex_t* order  # or NULL
    uint64_t* taken
    double share  # of a long row that a scan skips, for each column that is taken
    vertex_t n_taken
    bint has_failed


cdef inline vertex_t first_untaken(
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
    cdef vertex_t col = first_untaken(graph.indices, middle, end, taken)
    return first_untaken(graph.indices, start, middle, taken) if col == NONE else col


cdef int64_t take_by_bits(Pass* shared, Py_ssize_t first, Py_ssize_t last) noexcept nogil:
    """Serve these places of the order, and return the work."""
    cdef Pass state = shared[0]  # a copy can live in registers
    cdef const Csr* graph = &state.graph
    cdef Py_ssize_t i
    cdef vertex_t row, col, later
    cdef offset_t start, end, work = 0
    for i in range(first, last):
        row = state.order[i] if state.order else <vertex_t>i
        if state.mates.row[row] != NONE:
            continue
        if state.mates.row == state.mates.col:
            set_bit(state.taken, row)  # a loop is never matched
        start, end = graph.indptr[row], graph.indptr[row + 1]
        work += end - start
        if end - start <= LONG_ROW:
            prefetch(graph.indices + start + 128)
            col = first_untaken(graph.indices, start, end, state.taken)
        else:
            if graph.n_rows - i > 8:
                later = state.order[i + 8] if state.order else <vertex_t>i + 8
                prefetch(graph.indices + scan_start(graph, later, state.share * state.n_taken))
            col = free_in_long_row(graph, row, state.share * state.n_taken, state.taken)
        if col != NONE:
            set_bit(state.taken, col)
            state.n_taken += 1
            prefetch(state.mates.col + col)
            pair(state.mates, row, col)
        else:
            state.has_failed |= start < end
            if state.mates.row == state.mates.col:
                clear_bit(state.taken, row)  # a later row may have the only entry of an edge
    shared.n_taken, shared.has_failed = state.n_taken, state.has_failed
    return work


cdef int64_t take_by_mates(Pass* state, Py_ssize_t first, Py_ssize_t last) noexcept nogil:
    """The same where the mates fit the cache, so that a bitmap would only be a cost."""
    cdef const offset_t* indptr = state.graph.indptr
    cdef const vertex_t* indices = state.graph.indices
    cdef const vertex_t* order = state.order
    cdef Mates mates = state.mates
    cdef Py_ssize_t i, row
    cdef offset_t edge, end, n_taken = 0, n_missed = 0
    for i in range(first, last):
        row = order[i] if order else i
        if mates.row[row] != NONE:
            continue
        edge, end = indptr[row], indptr[row + 1]
        while edge < end and mates.col[indices[edge]] >= 0:
            edge += 1
        if edge < end:
            pair(mates, <vertex_t>row, indices[edge])
            n_taken += 1
        else:
            n_missed += end - indptr[row]
    state.n_taken += <vertex_t>n_taken
    state.has_failed |= n_missed > 0
    return DENSE * n_taken + n_missed


cdef bint is_uneven(const Csr* graph) noexcept:
    """Whether many rows of a sample are far shorter than the mean."""
    cdef int64_t i, n_short = 0, bar = graph.n_edges // graph.n_rows // 3
    for i in range(64):
        n_short += degree(graph, <vertex_t>(i * graph.n_rows // 64)) <= bar
    return n_short >= 12


def greedy(problem, bint is_tuned=False):
    """Give each free row in turn its first free column. Returns True if that is plainly maximum.

    `is_tuned` changes two orders. In sorted rows the low columns are used up first, so the scan
    of a long row begins where free columns are likely, and wraps round. And in a dense pattern
    the short rows go first, which is exact where rows are nested, as in a triangle.
    """
    cdef list workspace = []
    cdef Pass state = Pass(csr_of(problem.pattern), mates_of(problem), NULL, NULL, 0, 0, False)
    cdef Py_ssize_t i, chunk, n_rows = state.graph.n_rows, n_cols = state.graph.n_cols
    cdef offset_t mean = state.graph.n_edges // max(n_rows, 1)
    if is_tuned and (mean >= DENSE or (mean >= THICK and is_uneven(&state.graph))):
        state.order = rows_by_degree(&state.graph, workspace)
    state.share = is_tuned / (n_cols + 1.0)
    state.n_taken = n_rows - count_free(state.mates.row, n_rows)
    cdef bint is_general = state.mates.row == state.mates.col
    if is_general or n_cols > CACHED_MATES or (is_tuned and mean >= DENSE):
        state.taken = new_bits(workspace, words_for(n_cols))
    cdef Meter meter = new_meter()
    with nogil:
        for i in range(n_rows if state.taken and state.n_taken else 0):
            poll(i)
            if state.mates.row[i] != NONE:
                set_bit(state.taken, state.mates.row[i])
        for chunk in range((n_rows + CHUNK - 1) // CHUNK):
            i = chunk * CHUNK
            if state.n_taken == n_cols:
                break
            if state.taken:
                spend(&meter, CHUNK + take_by_bits(&state, i, min(i + CHUNK, n_rows)))
            else:
                spend(&meter, CHUNK + take_by_mates(&state, i, min(i + CHUNK, n_rows)))
    return not is_general and (state.n_taken == n_cols or not state.has_failed)
