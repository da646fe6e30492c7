"""BFSB: a breadth-first search from each free row (Duff, Kaya and Uçar 2011, Section 3.1)."""

from common.core cimport (
    NONE, VERTEX_MAX, Csr, Mates, Meter, allocate_filled, csr_of, degree, mates_of, new_meter,
    new_vertices, offset_t, pair, poll, prefetch_rows, spend, vertex_t,
)


cdef struct Visit:
    vertex_t root  # of the last search to reach this column; VERTEX_MAX once it is pruned
    vertex_t parent  # the row that it was reached from


cdef int flip_to_root(Mates mates, const Visit* visits, vertex_t col) except -1 nogil:
    cdef vertex_t row, released
    while col != NONE:
        poll(col)
        row = visits[col].parent
        released = mates.row[row]
        pair(mates, row, col)
        col = released
    return 0


cdef int search_from(
    const Csr* graph, Mates mates, vertex_t root, Visit* visits, vertex_t* queue, Meter* meter
) except -1 nogil:
    """Augment along a shortest path from `root`, or prune all that it reaches. Roots ascend."""
    cdef vertex_t i = 0, size = 1, row, col
    cdef offset_t edge
    queue[0] = root
    while i < size:
        prefetch_rows(graph, queue, i, size)
        row = queue[i]
        i += 1
        spend(meter, 1 + degree(graph, row))
        for edge in range(graph.indptr[row], graph.indptr[row + 1]):
            col = graph.indices[edge]
            if visits[col].root < root:
                visits[col].root, visits[col].parent = root, row
                if mates.col[col] == NONE:
                    flip_to_root(mates, visits, col)
                    return 0
                queue[size] = mates.col[col]
                size += 1
    for i in range(1, size):
        poll(i)
        visits[mates.row[queue[i]]].root = VERTEX_MAX
    return 0


def breadth_first(problem):
    """Make the matching maximum."""
    cdef list workspace = []
    cdef Csr graph = csr_of(problem.pattern)
    cdef Mates mates = mates_of(problem)
    cdef Meter meter = new_meter()
    cdef Visit* visits = <Visit*>allocate_filled(workspace, graph.n_cols, sizeof(Visit), 0xff)
    cdef vertex_t* queue = new_vertices(workspace, graph.n_rows)
    cdef vertex_t root
    with nogil:
        for root in range(graph.n_rows):
            if mates.row[root] == NONE:
                search_from(&graph, mates, root, visits, queue, &meter)
