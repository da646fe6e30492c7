"""DFSB and MC21A: a depth-first search from each free row (Duff, Kaya and Uçar 2011, 3.2)."""

from common.core cimport NONE, Csr, Mates, Meter, csr_of, mates_of, new_meter, vertex_t
from exact.descent cimport Descent, descend, init_descent, start_phase


def depth_first(problem, bint looks_ahead):
    """Make the matching maximum.

    With `looks_ahead` this is MC21A, which tries a row's free columns before it goes deeper.
    """
    cdef list workspace = []
    cdef Csr graph = csr_of(problem.pattern)
    cdef Mates mates = mates_of(problem)
    cdef Meter meter = new_meter()
    cdef Descent search
    cdef vertex_t root
    init_descent(&search, workspace, graph, mates)
    with nogil:
        for root in range(graph.n_rows):
            if mates.row[root] == NONE:
                # A search that is alone in its phase is never blocked, so every failure prunes.
                start_phase(&search, False)
                descend(&search, root, looks_ahead, &meter)
