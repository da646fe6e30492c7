"""The blue-red decomposition of paths and cycles (Borodin et al. 2019, Algorithm 3)."""

from common.core cimport (
    Csr, Meter, allocate_filled, csr_of, new_meter, offset_t, spend, vertex_t, vertices_of,
)
from libc.stdint cimport uint8_t
from online.incidence cimport Incidence, incidence_of


cdef int paint(
    const Incidence* net, offset_t node, bint two_blue, uint8_t* is_painted, vertex_t* mates,
    Meter* meter,
) except -1 nogil:
    """Colour what is left of the path or cycle from `node`: blue, perhaps twice, then in turns."""
    cdef offset_t arc = net.start[node], other, step = 0
    cdef bint is_red
    while arc < net.start[node + 1]:
        spend(meter, 1)
        if is_painted[net.edge[arc]]:
            arc += 1
            continue
        is_painted[net.edge[arc]] = True
        other = net.head[arc]
        is_red = step > 0 and (step + two_blue) % 2
        mates[2 * min(node, other) + is_red] = <vertex_t>(max(node, other) - net.n_rows)
        node, arc, step = other, net.start[other], step + 1
    return 0


def blue_red(pattern, colours):
    """Write each row's blue and red column, if any, to `colours`. No degree may exceed two."""
    cdef Csr graph = csr_of(pattern)
    cdef list workspace = []
    cdef Incidence net = incidence_of(graph, workspace)
    cdef vertex_t* mates = vertices_of(colours, 2 * net.n_rows)
    cdef uint8_t* is_painted = <uint8_t*>allocate_filled(workspace, graph.n_edges, 1, 0)
    cdef Meter meter = new_meter()
    cdef offset_t node
    with nogil:
        # Columns come first, so a path that is begun at a row also ends at one.
        for node in reversed(range(net.n_nodes)):
            if net.start[node + 1] - net.start[node] == 1:
                paint(&net, node, node < net.n_rows, is_painted, mates, &meter)
        for node in range(net.n_rows):
            paint(&net, node, False, is_painted, mates, &meter)
