"""All maximum matchings, by the binary partition of Uno 1997.

A pair that some other maximum matching lacks splits them in two: those with it, and those without
its edge. One pass fixes such pairs until the current matching is the only one left. Going back,
each in turn is banned, and one augmenting path then gives a matching that is new. So there are two
passes over the edges from each matching to the next, and a trail of decisions is all the memory.
"""

cimport cython
from common.core cimport (
    NONE, Csr, Mates, Meter, allocate, allocate_filled, csr_of, degree, mates_of, new_meter,
    new_vertices, offset_t, pair, poll, spend, vertex_t,
)
from libc.stdint cimport uint8_t

cdef enum:  # the state of a row
    OPEN
    ON_PATH
    PASSED
    FIXED


cdef struct Partition:
    Csr graph  # without repeats
    Mates mates
    uint8_t* states
    uint8_t* is_banned  # of each edge
    offset_t* trail  # ~row for a fixed pair, or a banned edge
    offset_t n_decisions
    vertex_t* rows  # a stack or a queue
    offset_t* cursors  # the next edge of each row on the stack
    vertex_t* reached_from  # of each row in the queue
    Meter meter


cdef inline void fix_pair(Partition* state, vertex_t row) noexcept nogil:
    state.states[row] = FIXED
    state.trail[state.n_decisions] = ~<offset_t>row
    state.n_decisions += 1


cdef int reopen(Partition* state) except -1 nogil:
    cdef vertex_t row
    for row in range(state.graph.n_rows):
        state.states[row] = FIXED if state.states[row] == FIXED else OPEN
    return spend(&state.meter, state.graph.n_rows)


cdef int fix_beside_free(Partition* state) except -1 nogil:
    """Fix each pair one of whose ends a free vertex could take."""
    cdef vertex_t row, holder
    cdef offset_t edge
    for row in range(state.graph.n_rows):
        for edge in range(state.graph.indptr[row], state.graph.indptr[row + 1]):
            if state.states[row] == FIXED:
                break
            if state.is_banned[edge]:
                continue
            holder = state.mates.col[state.graph.indices[edge]]
            if holder == NONE:
                fix_pair(state, row)
            elif state.mates.row[row] == NONE and state.states[holder] != FIXED:
                fix_pair(state, holder)
        spend(&state.meter, 1 + degree(&state.graph, row))
    return 0


cdef int fix_on_cycles(Partition* state, vertex_t root) except -1 nogil:
    """Search in depth, and fix the pair of each row that closes an alternating cycle."""
    cdef vertex_t row, holder, top = 0
    cdef offset_t edge
    state.rows[0], state.cursors[0], state.states[root] = root, state.graph.indptr[root], ON_PATH
    while top >= 0:
        spend(&state.meter, 2)
        row, edge = state.rows[top], state.cursors[top]
        if edge == state.graph.indptr[row + 1]:
            state.states[row] = PASSED
            top -= 1
            continue
        state.cursors[top] += 1
        if state.is_banned[edge]:
            continue
        holder = state.mates.col[state.graph.indices[edge]]
        if holder != row and state.states[holder] == ON_PATH:
            fix_pair(state, row)
            top -= 1
        elif state.states[holder] == OPEN:
            top += 1
            state.rows[top], state.cursors[top] = holder, state.graph.indptr[holder]
            state.states[holder] = ON_PATH
    return 0


cdef int augment_once(Partition* state) except -1 nogil:
    """Search in breadth from all free rows, for the path that is known to exist."""
    cdef vertex_t row, col, holder, head = 0, size = 0
    cdef offset_t edge
    for row in range(state.graph.n_rows):
        if state.mates.row[row] == NONE:
            state.rows[size], state.reached_from[row] = row, NONE
            size += 1
    while head < size:
        row, head = state.rows[head], head + 1
        spend(&state.meter, 1 + degree(&state.graph, row))
        for edge in range(state.graph.indptr[row], state.graph.indptr[row + 1]):
            if state.is_banned[edge]:
                continue
            col = state.graph.indices[edge]
            holder = state.mates.col[col]
            if holder == NONE:
                while row != NONE:
                    holder = state.mates.row[row]
                    pair(state.mates, row, col)
                    row, col = state.reached_from[row], holder
                return 0
            if state.states[holder] == OPEN:
                state.states[holder], state.reached_from[holder] = PASSED, row
                state.rows[size] = holder
                size += 1
    return 0


cdef bint ban_last_pair(Partition* state) except -1 nogil:
    """Go back to the last fixed pair and ban it, or return False if there is none."""
    cdef offset_t edge
    while state.n_decisions and state.trail[state.n_decisions - 1] >= 0:
        poll(state.n_decisions)
        state.n_decisions -= 1
        state.is_banned[state.trail[state.n_decisions]] = False
    if state.n_decisions == 0:
        return False
    cdef vertex_t row = <vertex_t>~state.trail[state.n_decisions - 1], col = state.mates.row[row]
    edge = state.graph.indptr[row]
    while state.graph.indices[edge] != col:
        edge += 1
    state.trail[state.n_decisions - 1], state.is_banned[edge], state.states[row] = edge, True, OPEN
    state.mates.row[row] = state.mates.col[col] = NONE
    return True


@cython.final
cdef class Enumeration:
    """Steps a problem, whose matching is maximum, through all the others."""

    cdef list workspace
    cdef Partition state

    def __cinit__(self, problem):
        cdef Csr graph = csr_of(problem.pattern)
        cdef list workspace = [problem.pattern, problem.row_mate, problem.col_mate]
        self.workspace = workspace
        cdef Partition* state = &self.state
        state.graph, state.mates, state.meter = graph, mates_of(problem), new_meter()
        state.states = <uint8_t*>allocate_filled(workspace, graph.n_rows, 1, OPEN)
        state.is_banned = <uint8_t*>allocate_filled(workspace, graph.n_edges, 1, 0)
        state.trail = <offset_t*>allocate(workspace, graph.n_edges, sizeof(offset_t))
        state.n_decisions = 0
        state.rows = new_vertices(workspace, graph.n_rows)
        state.cursors = <offset_t*>allocate(workspace, graph.n_rows, sizeof(offset_t))
        state.reached_from = new_vertices(workspace, graph.n_rows)

    def advance(self):
        """Go on to the next matching, or return False after the last."""
        cdef Partition* state = &self.state
        cdef vertex_t row
        cdef bint has_next
        with nogil:
            reopen(state)
            fix_beside_free(state)
            for row in range(state.graph.n_rows):
                if state.states[row] == OPEN and state.mates.row[row] != NONE:
                    fix_on_cycles(state, row)
            has_next = ban_last_pair(state)
            if has_next:
                reopen(state)
                augment_once(state)
        return has_next
