"""Alt, Blum, Mehlhorn and Paul's algorithm (Duff, Kaya and Uçar 2011, Section 3.3.3).

A column's level is a lower bound on the matched edges of an alternating path from it to a free
column, and 0 only if it is free. A matched row lies just below its column and needs no level of
its own. Free rows that look for columns of level k are at the paper's L = 2k + 1.
"""

from common.bits cimport has_bit
from common.core cimport (
    Csr, Mates, Meter, allocate, csr_of, list_free, mates_of, new_meter, new_vertices, offset_t,
    pair, poll, spend, vertex_t,
)
from common.levels cimport Levels, init_levels, spread, start_levels
from libc.math cimport sqrt
from libc.stdint cimport INT64_MAX, int64_t, uint32_t
from libc.string cimport memcpy

cdef enum:
    ROOTS_PER_LEVEL = 50  # with fewer free rows, the second stage is cheaper


cdef struct Stage:
    Csr graph
    Mates mates
    Levels levels  # over the transpose
    uint32_t n_levels  # that the stage may use
    int64_t n_raised  # since the last global update
    offset_t* next_edge  # of each row; its earlier edges lead to levels that are too high
    vertex_t* path  # the rows of the current search
    vertex_t* free_cols
    vertex_t n_free_cols


cdef int update_globally(Stage* stage, Meter* meter) except -1 nogil:
    """Make the levels exact, as far as the stage can use them."""
    cdef Levels* levels = &stage.levels
    stage.n_free_cols = start_levels(levels, stage.free_cols, stage.n_free_cols, stage.mates.col)
    spread(levels, INT64_MAX, stage.n_levels, meter)
    memcpy(stage.next_edge, stage.graph.indptr, stage.graph.n_rows * sizeof(offset_t))
    stage.n_raised = 0
    return spend(meter, stage.graph.n_rows)


cdef bint fall_through_levels(
    Stage* stage, vertex_t root, uint32_t root_level, Meter* meter
) except -1 nogil:
    """Augment along a path that falls one level at every step, raising the dead ends."""
    cdef const vertex_t* indices = stage.graph.indices
    cdef uint32_t* level = stage.levels.level
    cdef uint32_t i, depth = 0
    cdef vertex_t col, row = root
    cdef offset_t edge, end
    while True:
        stage.path[depth] = row
        edge, end = stage.next_edge[row], stage.graph.indptr[row + 1]
        while edge < end and level[indices[edge]] != root_level - depth:
            edge += 1
        spend(meter, 8 + edge - stage.next_edge[row])
        if edge < end:
            stage.next_edge[row] = edge
            if depth == root_level:
                break
            depth += 1
            row = stage.mates.col[indices[edge]]
        else:
            stage.next_edge[row] = stage.graph.indptr[row]
            stage.n_raised += 1
            if depth == 0:
                return False
            level[stage.mates.row[row]] += 1
            depth -= 1
            row = stage.path[depth]
    for i in range(depth + 1):
        col = indices[stage.next_edge[stage.path[i]]]
        pair(stage.mates, stage.path[i], col)
        level[col] += 1  # its only way on is now through a row that was above it
    return True


cdef int first_stage(problem) except -1:
    cdef list workspace = []
    cdef Csr graph = csr_of(problem.pattern)
    cdef Csr transposed = csr_of(problem.transposed())
    cdef Meter meter = new_meter()
    cdef Stage stage
    stage.graph = graph
    stage.mates = mates_of(problem)
    stage.n_levels = <uint32_t>((0.1 * sqrt(graph.n_rows) + 1) / 2)  # L <= 0.1 sqrt(n)
    stage.n_raised = graph.n_rows  # so that a global update comes first
    stage.next_edge = <offset_t*>allocate(workspace, graph.n_rows, sizeof(offset_t))
    stage.path = new_vertices(workspace, stage.n_levels)
    stage.free_cols = new_vertices(workspace, graph.n_cols)
    init_levels(&stage.levels, workspace, transposed, stage.mates.row, problem.threads)
    cdef vertex_t* roots = new_vertices(workspace, graph.n_rows)
    cdef vertex_t i, kept, n_roots, n_free_rows
    cdef uint32_t level
    with nogil:
        n_free_rows = n_roots = list_free(&graph, stage.mates.row, roots)
        stage.n_free_cols = list_free(&transposed, stage.mates.col, stage.free_cols)
        for level in range(stage.n_levels):
            if ROOTS_PER_LEVEL * (2 * <int64_t>level + 1) > n_free_rows:
                break
            kept = 0
            for i in range(n_roots):
                poll(i)
                if stage.n_raised >= graph.n_rows:
                    update_globally(&stage, &meter)
                if not has_bit(stage.levels.seen, roots[i]):
                    continue  # it has no path short enough for this stage
                if fall_through_levels(&stage, roots[i], level, &meter):
                    n_free_rows -= 1
                else:
                    roots[kept] = roots[i]
                    kept += 1
            n_roots = kept
    return 0


def abmp(problem, finish):
    """Augment along the short paths, then have the solver `finish` make the matching maximum."""
    first_stage(problem)
    finish(problem)
