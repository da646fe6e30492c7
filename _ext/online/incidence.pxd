# A pattern seen from both sides, for kernels that keep a value on each entry.

from common.core cimport (
    Csr, Meter, allocate, allocate_filled, degree, new_meter, offset_t, spend, vertex_t,
)


cdef struct Incidence:
    # Rows are the first nodes and columns the rest. Node v has the arcs start[v]:start[v + 1];
    # arc a leads to the node head[a] along the entry edge[a].
    offset_t n_rows
    offset_t n_nodes
    offset_t* start
    offset_t* head
    offset_t* edge


cdef inline offset_t* new_offsets(list workspace, Py_ssize_t count) except NULL:
    return <offset_t*>allocate(workspace, count, sizeof(offset_t))


cdef inline Incidence incidence_of(Csr graph, list workspace) except *:
    cdef Incidence net
    cdef Meter meter = new_meter()
    cdef offset_t node, edge, arc
    cdef vertex_t row
    net.n_rows = graph.n_rows
    net.n_nodes = net.n_rows + graph.n_cols
    net.start = <offset_t*>allocate_filled(workspace, net.n_nodes + 2, sizeof(offset_t), 0)
    net.head = new_offsets(workspace, 2 * graph.n_edges)
    net.edge = new_offsets(workspace, 2 * graph.n_edges)
    with nogil:
        # Counts go two places up, so that filling leaves each start where it belongs.
        for row in range(graph.n_rows):
            net.start[<offset_t>row + 2] = degree(&graph, row)
        for edge in range(graph.n_edges):
            net.start[net.n_rows + graph.indices[edge] + 2] += 1
            spend(&meter, 1)
        for node in range(net.n_nodes):
            net.start[node + 2] += net.start[node + 1]
        for row in range(graph.n_rows):
            for edge in range(graph.indptr[row], graph.indptr[row + 1]):
                node = net.n_rows + graph.indices[edge]
                net.head[edge], net.edge[edge] = node, edge
                arc = net.start[node + 1]
                net.start[node + 1] += 1
                net.head[arc], net.edge[arc] = row, edge
            net.start[row + 1] = graph.indptr[row + 1]
            spend(&meter, 1 + degree(&graph, row))
    return net
