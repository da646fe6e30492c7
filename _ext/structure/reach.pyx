"""What alternating paths reach from the free rows: the basis of König's cover."""

from common.bits cimport has_bit
from common.core cimport (
    Csr, Mates, Meter, csr_of, data_of, list_free, mates_of, new_meter, new_vertices, vertex_t,
)
from common.levels cimport Levels, init_levels, spread, start_levels
from libc.stdint cimport INT64_MAX, uint8_t


def reach(problem, reached_cols):
    """Set `reached_cols[c]` to whether an alternating path leads from a free row to column c."""
    cdef list workspace = []
    cdef Csr graph = csr_of(problem.pattern)
    cdef Mates mates = mates_of(problem)
    cdef uint8_t* reached = <uint8_t*>data_of(reached_cols, graph.n_cols, 1)
    cdef vertex_t* sources = new_vertices(workspace, graph.n_rows)
    cdef Meter meter = new_meter()
    cdef Levels search
    cdef vertex_t col
    init_levels(&search, workspace, graph, mates.col, problem.threads)
    with nogil:
        start_levels(&search, sources, list_free(&graph, mates.row, sources), mates.row)
        spread(&search, INT64_MAX, INT64_MAX, &meter)
        for col in range(graph.n_cols):
            reached[col] = has_bit(search.seen, col)
