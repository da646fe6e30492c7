"""An upper bound on a graph's matchings, after Tutte and Berge. It holds on any stored pattern."""

from common.core cimport (
    Csr, Meter, allocate_filled, csr_of, data_of, degree, new_meter, offset_t, spend, vertex_t,
)
from libc.stdint cimport int64_t, uint8_t


def most_pairs(pattern, hubs):
    """A pair either holds one of the `hubs`, or two vertices that have an edge without them."""
    cdef list workspace = []
    cdef Csr graph = csr_of(pattern)
    cdef const uint8_t* is_hub = <uint8_t*>data_of(hubs, graph.n_rows, 1)
    cdef uint8_t* is_joined = <uint8_t*>allocate_filled(workspace, graph.n_rows, 1, 0)
    cdef Meter meter = new_meter()
    cdef vertex_t vertex, other
    cdef offset_t edge
    cdef int64_t ends = 0
    cdef uint8_t counts, has_edge
    with nogil:
        for vertex in range(graph.n_rows):
            if is_hub[vertex]:
                continue
            has_edge = False
            for edge in range(graph.indptr[vertex], graph.indptr[vertex + 1]):
                other = graph.indices[edge]
                counts = (other != vertex) & (not is_hub[other])
                is_joined[other] |= counts
                has_edge |= counts
            is_joined[vertex] |= has_edge
            spend(&meter, 1 + degree(&graph, vertex))
        for vertex in range(graph.n_rows):
            ends += 2 * is_hub[vertex] + is_joined[vertex]
    return ends // 2
