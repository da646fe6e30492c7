# Any problem seen as one undirected graph, without a copy. In a bipartite one the columns follow
# the rows; in a general one they are the rows.

from common.core cimport Csr, Mates, csr_of, mates_of, offset_t, pair, vertex_t


cdef struct Undirected:
    Csr rows
    Csr cols
    Mates mates
    vertex_t n_vertices
    vertex_t first_col


cdef struct Neighbours:
    # The vertices ids[i] + shift for i below count.
    const vertex_t* ids
    offset_t count
    vertex_t shift


cdef inline Undirected undirected_of(object problem) except *:
    """The view, on a copy without repeated entries if the pattern has any."""
    cdef Undirected graph
    problem.drop_repeats()
    graph.rows = csr_of(problem.pattern)
    graph.cols = csr_of(problem.transposed())
    graph.mates = mates_of(problem)
    graph.n_vertices = problem.n_vertices()
    graph.first_col = graph.n_vertices - graph.rows.n_cols
    return graph


cdef inline Neighbours neighbours_of(const Undirected* graph, vertex_t vertex) noexcept nogil:
    cdef Neighbours result
    cdef const Csr* side = &graph.rows
    result.shift = graph.first_col
    if vertex >= graph.rows.n_rows:
        side = &graph.cols
        vertex -= graph.first_col
        result.shift = 0
    result.ids = side.indices + side.indptr[vertex]
    result.count = side.indptr[vertex + 1] - side.indptr[vertex]
    return result


cdef inline void join(const Undirected* graph, vertex_t one, vertex_t other) noexcept nogil:
    pair(graph.mates, min(one, other), max(one, other) - graph.first_col)
