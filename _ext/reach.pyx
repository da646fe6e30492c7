"""What alternating paths reach from the free rows: the basis of König's cover."""

from bits cimport has_bit
from core cimport (
    Csr, Meter, csr_of, data_of, list_free, new_meter, new_vertices, vertex_t, vertices_of,
)
from levels cimport Levels, init_levels, next_level, start_levels
from libc.stdint cimport uint8_t


def reach(pattern, row_mate, col_mate, reached_cols, int threads):
    """Set `reached_cols[c]` to whether an alternating path leads from a free row to column c."""
    cdef list workspace = []
    cdef Csr graph = csr_of(pattern)
    cdef const vertex_t* mate = vertices_of(row_mate, graph.n_rows)
    cdef uint8_t* reached = <uint8_t*>data_of(reached_cols, graph.n_cols, 1)
    cdef vertex_t* sources = new_vertices(workspace, graph.n_rows)
    cdef Meter meter = new_meter()
    cdef Levels search
    cdef vertex_t col
    init_levels(&search, workspace, graph, vertices_of(col_mate, graph.n_cols), threads)
    with nogil:
        start_levels(&search, sources, list_free(&graph, mate, sources), mate)
        while search.size:
            next_level(&search, &meter)
        for col in range(graph.n_cols):
            reached[col] = has_bit(search.seen, col)
