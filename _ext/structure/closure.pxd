# All rows that alternating paths reach from given rows, under a maximum matching.

from common.core cimport Csr, Meter, degree, offset_t, prefetch_rows, spend, vertex_t
from libc.stdint cimport int64_t, uint32_t


cdef struct Closure:
    Csr graph
    const vertex_t* col_mate
    uint32_t* stamps  # of the columns
    vertex_t* rows
    vertex_t size


cdef inline bint complete(
    Closure* closure, uint32_t stamp, vertex_t most_rows, int64_t budget, Meter* meter
) except -1 nogil:
    """Stamp the columns of the rows and add their mates; return False at either limit.

    The first rows must be free, so that every column on the way has a mate.
    """
    cdef Csr graph = closure.graph
    cdef uint32_t* stamps = closure.stamps
    cdef vertex_t* rows = closure.rows
    cdef vertex_t i = 0, size = closure.size, row, col
    cdef offset_t edge
    while i < size:
        prefetch_rows(&graph, rows, i, size)
        row = rows[i]
        i += 1
        budget -= degree(&graph, row)
        if budget < 0 or size > most_rows:
            return False
        for edge in range(graph.indptr[row], graph.indptr[row + 1]):
            col = graph.indices[edge]
            if stamps[col] != stamp:
                stamps[col] = stamp
                rows[size] = closure.col_mate[col]
                size += 1
        spend(meter, 1 + degree(&graph, row))
    closure.size = size
    return True
