# Rows in the order of their degrees.

from common.core cimport Csr, allocate_filled, degree, new_vertices, offset_t, vertex_t


cdef inline vertex_t* rows_by_degree(const Csr* graph, list workspace) except NULL:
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
