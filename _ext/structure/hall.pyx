"""A set of rows with too few columns.

The rows that alternating paths reach from one free row have one column fewer than their number,
and no part of them has too few. The smallest violator of all is NP-hard to find, so each free
row gets an equal share of a linear budget, and the smallest set that is completed wins.
"""

from common.core cimport (
    NONE, VERTEX_MAX, Mates, Meter, allocate_filled, csr_of, mates_of, new_meter, vertex_t,
    vertices_of,
)
from libc.stdint cimport INT64_MAX, int64_t, uint32_t
from structure.closure cimport Closure, complete

cdef enum:
    PASSES = 4  # over the edges, shared by the free rows
    SPARE_WORK = 1 << 16  # shared too, so that on small input every search ends
    OWN_WORK = 64  # for each free row, however many there are


def hall_rows(problem, rows):
    """Given a maximum matching, write a violator to `rows`, free row first, and return its size."""
    cdef list workspace = []
    cdef Mates mates = mates_of(problem)
    cdef Meter meter = new_meter()
    cdef Closure closure
    closure.graph = csr_of(problem.pattern)
    cdef vertex_t row, n_rows = closure.graph.n_rows, n_free = n_rows - problem.size()
    if n_free == 0:
        return 0
    closure.col_mate = mates.col
    closure.stamps = <uint32_t*>allocate_filled(
        workspace, closure.graph.n_cols, sizeof(uint32_t), 0xff
    )
    closure.rows = vertices_of(rows, n_rows)
    cdef int64_t share = OWN_WORK + (PASSES * closure.graph.n_edges + SPARE_WORK) // n_free
    cdef vertex_t best = NONE, most_rows = VERTEX_MAX
    with nogil:
        for row in range(n_rows):
            if mates.row[row] != NONE:
                continue
            closure.rows[0], closure.size = row, 1
            if complete(&closure, row, most_rows, share, &meter):
                best, most_rows = row, closure.size - 1
            elif best == NONE:
                best = row
        closure.rows[0], closure.size = best, 1
        complete(&closure, n_rows, VERTEX_MAX, INT64_MAX, &meter)
    return closure.size
