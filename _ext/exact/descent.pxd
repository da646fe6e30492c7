# The depth-first search for one augmenting path that Pothen-Fan, HKDW and their kin share,
# with the look-ahead, fairness and pruning of Duff, Kaya and Uçar 2011.

from common.core cimport (
    NONE, Csr, Mates, Meter, allocate, allocate_filled, degree, new_vertices, offset_t, pair, poll,
    prefetch, spend, vertex_t,
)
from libc.stdint cimport INT64_MAX, int64_t, uint32_t

cdef enum:
    PRUNED = 0xffffffff

cdef enum:
    VISIT_COST = 48  # of a visit beside its scan, in edges

cdef enum Outcome:
    AUGMENTED
    BLOCKED  # by another search of this phase, or by the budget
    HOPELESS  # the root has no augmenting path, now or later


cdef struct Frame:
    offset_t edge  # the next to try
    offset_t stop
    vertex_t row


cdef struct Descent:
    Csr graph
    Mates mates
    # Each search has its own stamp. A column is closed if its stamp is `phase` or later.
    uint32_t* stamps
    uint32_t stamp
    uint32_t phase
    offset_t* looked  # how many of each row's first columns are known to be matched
    int step  # 1 or -1: the direction of scans
    int64_t budget
    Frame* stack
    vertex_t* trail  # the columns that the current search has closed


cdef inline int init_descent(Descent* search, list workspace, Csr graph, Mates mates) except -1:
    cdef int64_t longest = <int64_t>min(graph.n_rows, graph.n_cols) + 1
    search.graph = graph
    search.mates = mates
    search.stamps = <uint32_t*>allocate_filled(workspace, graph.n_cols, sizeof(uint32_t), 0)
    search.stamp = search.phase = 0
    search.looked = <offset_t*>allocate_filled(workspace, graph.n_rows, sizeof(offset_t), 0)
    search.step = -1
    search.budget = INT64_MAX
    search.stack = <Frame*>allocate(workspace, longest, sizeof(Frame))
    search.trail = new_vertices(workspace, longest)
    return 0


cdef inline void start_phase(Descent* search, bint is_fair) noexcept nogil:
    """Reopen every column that is not pruned, and turn the scans round if `is_fair`."""
    cdef vertex_t col
    if <int64_t>search.stamp + search.graph.n_rows + 2 >= <int64_t>0xffffffff:
        for col in range(search.graph.n_cols):
            if search.stamps[col] != <uint32_t>PRUNED:
                search.stamps[col] = 0
        search.stamp = 0
    search.stamp += 1
    search.phase = search.stamp
    search.step = -search.step if is_fair else 1


cdef inline void enter(const Descent* search, Frame* frame, vertex_t row) noexcept nogil:
    frame.row = row
    if search.step > 0:
        frame.edge, frame.stop = search.graph.indptr[row], search.graph.indptr[row + 1]
    else:
        frame.edge, frame.stop = search.graph.indptr[row + 1] - 1, search.graph.indptr[row] - 1


cdef inline vertex_t look_ahead(Descent* search, vertex_t row) noexcept nogil:
    """A free column of `row`, or NONE. Over a whole run this reads each edge once."""
    cdef const vertex_t* cols = search.graph.indices + search.graph.indptr[row]
    cdef offset_t i, count = degree(&search.graph, row)
    for i in range(search.looked[row], count):
        if search.mates.col[cols[i]] == NONE:
            search.looked[row] = i + 1
            return cols[i]
    search.looked[row] = count
    return NONE


cdef inline void augment(Mates mates, const Frame* stack, Frame* top, vertex_t col) noexcept nogil:
    """Give `col` to the top row, that row's column to the row below, and so on to the root."""
    cdef vertex_t released
    while col != NONE:
        released = mates.row[top.row]
        pair(mates, top.row, col)
        col = released
        top -= top != stack


cdef inline int descend(
    Descent* search, vertex_t root, bint looks_ahead, Meter* meter
) except -1 nogil:
    """Search from the free row `root` through open columns, and return an Outcome.

    A failed search that met no column of another search has explored all that its root can
    reach. No later path can leave that set, so its columns are pruned for good.
    """
    cdef const vertex_t* indices = search.graph.indices
    cdef uint32_t* stamps = search.stamps
    cdef Frame* top = search.stack
    cdef uint32_t phase = search.phase, stamp = search.stamp + 1
    cdef vertex_t i, col, row = root, n_closed = 0
    cdef offset_t edge
    cdef int step = search.step
    cdef bint blocked = False
    search.stamp = stamp
    while meter.work < search.budget:
        spend(meter, VISIT_COST + degree(&search.graph, row))
        enter(search, top, row)
        col = look_ahead(search, row) if looks_ahead else NONE
        if col != NONE:
            stamps[col] = stamp
            augment(search.mates, search.stack, top, col)
            return AUGMENTED
        while True:
            edge = top.edge
            while edge != top.stop and stamps[indices[edge]] >= phase:
                blocked |= stamps[indices[edge]] < stamp
                edge += step
            if edge != top.stop:
                break
            if top != search.stack:
                top -= 1
            elif blocked:
                return BLOCKED
            else:
                for i in range(n_closed):
                    poll(i)
                    stamps[search.trail[i]] = PRUNED
                return HOPELESS
        top.edge = edge + step
        col = indices[edge]
        stamps[col] = stamp
        row = search.mates.col[col]
        if not looks_ahead and row == NONE:
            augment(search.mates, search.stack, top, col)
            return AUGMENTED
        top += 1
        search.trail[n_closed] = col
        n_closed += 1
        prefetch(search.looked + row)
    return BLOCKED


cdef inline vertex_t descend_from_all(
    Descent* search, vertex_t* roots, vertex_t* n_roots, Meter* meter
) except -1 nogil:
    """Search from each free root, keep only the blocked ones, and count the augmentations."""
    cdef vertex_t i, kept = 0, gained = 0
    cdef int outcome
    for i in range(n_roots[0]):
        if search.mates.row[roots[i]] == NONE:
            outcome = descend(search, roots[i], True, meter)
            gained += outcome == AUGMENTED
            roots[kept] = roots[i]
            kept += outcome == BLOCKED
    n_roots[0] = kept
    return gained
