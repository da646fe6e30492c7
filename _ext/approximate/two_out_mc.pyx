"""2OutMC (Panagiotas and Uçar 2020, Algorithm 1, with Section 3.1.2 and Appendix B).

Each tree of H1 has one row too many for its columns, so it marks one, to be matched by its own
choices. That row becomes an edge of H2, whose vertices are the columns, and uses up the one
unchecked column of its component there. A checked column leaves H1, which may make a new tree.
"""

from approximate.column_graph cimport (
    CORE, GONE, ColumnGraph, Row, Sweep, delete_edge, find_trees, init_column_graph, list_tree,
)
from common.core cimport (
    NONE, Csr, allocate, csr_of, data_of, degree, new_meter, new_vertices, offset_t, poll, prefetch,
    spend, vertex_t, vertices_of,
)
from common.draws cimport draw_below, draw_fraction, stream_of
from libc.stdint cimport uint8_t, uint64_t

cdef enum:  # what a choice would check
    NOTHING = 0
    OUTSIDE_CORE = 1
    IN_CORE = 2


cdef struct Tree:
    # Its untried rows are pool[start:deferred], and those put off are pool[deferred:end].
    vertex_t start
    vertex_t deferred
    vertex_t end
    vertex_t mark  # its marked row, or NONE


cdef struct Column:
    vertex_t parent  # in H2's union-find; minus the size at a root
    vertex_t unchecked  # at a root: the component's unchecked column, or NONE


cdef struct Marking:
    ColumnGraph h1
    Column* h2
    Tree* trees
    vertex_t n_trees
    vertex_t* pool
    vertex_t pool_size
    vertex_t* pending  # trees without a mark
    vertex_t n_pending
    vertex_t* row_choices
    uint8_t* marked
    uint64_t stream
    bint delayed_selection
    Csr host  # these two serve online choices, and `weights` is NULL without them
    const float* weights


cdef inline vertex_t find(Column* h2, vertex_t col) noexcept nogil:
    while h2[col].parent >= 0:
        if h2[h2[col].parent].parent >= 0:
            h2[col].parent = h2[h2[col].parent].parent
        col = h2[col].parent
    return col


cdef inline int value_of(const Marking* state, vertex_t col) noexcept nogil:
    if col != NONE:
        col = state.h2[find(state.h2, col)].unchecked
    if col == NONE:
        return NOTHING
    return IN_CORE if state.h1.labels[col] == CORE else OUTSIDE_CORE


cdef vertex_t choose_online(Marking* state, vertex_t row, vertex_t earlier) noexcept nogil:
    """A column of the highest value, drawn by weight (Appendix B.2)."""
    cdef vertex_t col, chosen = NONE
    cdef int value, best = -1
    cdef double total = 0
    cdef offset_t edge
    for edge in range(state.host.indptr[row], state.host.indptr[row + 1]):
        col = state.host.indices[edge]
        value = value_of(state, col)
        if col != earlier and value >= best:
            total = state.weights[col] + (total if value == best else 0)
            best = value
            if draw_fraction(&state.stream) * total <= state.weights[col]:
                chosen = col
    return chosen


cdef inline void swap(Marking* state, vertex_t one, vertex_t other) noexcept nogil:
    state.pool[one], state.pool[other] = state.pool[other], state.pool[one]
    state.h1.rows[state.pool[one]].place = one
    state.h1.rows[state.pool[other]].place = other


cdef inline void defer(Marking* state, Tree* tree, vertex_t row) noexcept nogil:
    tree.deferred -= 1
    swap(state, state.h1.rows[row].place, tree.deferred)


cdef inline void remove(Marking* state, Tree* tree, vertex_t row) noexcept nogil:
    """Move `row` to just past the tree's candidates."""
    if state.h1.rows[row].place < tree.deferred:
        defer(state, tree, row)
    tree.end -= 1
    swap(state, state.h1.rows[row].place, tree.end)


cdef void hand_over(Marking* state, Tree* old, Tree* new, const Sweep* members) noexcept nogil:
    """Move the members that are candidates to `new`: the deferred first, so they end up last."""
    cdef Row* rows = state.h1.rows
    cdef vertex_t i, row
    new.end = old.end
    for i in range(members.size):
        if rows[members.rows[i]].place >= old.deferred:
            remove(state, old, members.rows[i])
    new.deferred = old.end
    for i in range(members.size):
        row = members.rows[i]
        if NONE < rows[row].place < old.deferred:
            remove(state, old, row)
    new.start = old.end


cdef void add_tree(Marking* state, const Sweep* members) noexcept nogil:
    cdef Row* rows = state.h1.rows
    cdef vertex_t i, number = state.n_trees, parent = rows[members.rows[0]].tree
    cdef Tree* tree = state.trees + number
    state.n_trees += 1
    tree.mark = NONE
    for i in range(members.size):
        rows[members.rows[i]].tree = number
    if parent == NONE:
        tree.start = state.pool_size
        for i in range(members.size):
            rows[members.rows[i]].place = state.pool_size
            state.pool[state.pool_size] = members.rows[i]
            state.pool_size += 1
        tree.deferred = tree.end = state.pool_size
    else:
        hand_over(state, state.trees + parent, tree, members)
        if state.trees[parent].mark != NONE and rows[state.trees[parent].mark].tree == number:
            tree.mark, state.trees[parent].mark = state.trees[parent].mark, NONE
            number = parent
    state.pending[state.n_pending] = number
    state.n_pending += 1


cdef int select_row(Marking* state, Tree* tree) except -1 nogil:
    """Mark a random row whose choices can still check a column, if the tree has one."""
    cdef vertex_t row, count
    cdef vertex_t* choices
    cdef bint is_fresh
    cdef int value
    while tree.start < tree.end and tree.mark == NONE:
        is_fresh = tree.start < tree.deferred
        count = (tree.deferred if is_fresh else tree.end) - tree.start
        row = state.pool[tree.start + draw_below(&state.stream, count)]
        choices = state.row_choices + 2LL * row
        spend(&state.h1.meter, 16)
        if state.weights != NULL:
            choices[0] = choose_online(state, row, NONE)
            choices[1] = choose_online(state, row, choices[0])
            spend(&state.h1.meter, 4 * degree(&state.host, row))
        prefetch(state.h2 + choices[1])
        value = max(value_of(state, choices[0]), value_of(state, choices[1]))
        if state.delayed_selection and is_fresh and value == OUTSIDE_CORE:
            defer(state, tree, row)
            continue
        remove(state, tree, row)
        state.h1.rows[row].place = NONE
        if value != NOTHING:
            tree.mark = row
            state.marked[row] = True
    return 0


cdef vertex_t insert_row(Marking* state, vertex_t row) noexcept nogil:
    """Add the row's edge to H2, and return the column that it checks, by preference in the core."""
    cdef Column* h2 = state.h2
    cdef vertex_t one = state.row_choices[2LL * row], other = state.row_choices[2LL * row + 1]
    if value_of(state, other) > value_of(state, one):
        one, other = other, one
    one = find(h2, one)
    other = one if other == NONE else find(h2, other)
    cdef vertex_t checked = h2[one].unchecked
    h2[one].unchecked = NONE if one == other else h2[other].unchecked
    if one != other:
        if h2[one].parent > h2[other].parent:
            one, other = other, one
        h2[one].parent += h2[other].parent
        h2[other].parent = one
    return checked


def mark_and_check(
    problem, choosers, row_choices, col_choices, marked, checked, bint delayed_selection, weights
):
    """Write which rows are `marked` and which columns `checked`.

    `choosers` lists the columns that chose each row. Given column `weights`, each row makes its
    choices only when it is tried, and they are written to `row_choices`.
    """
    cdef list workspace = []
    cdef Marking state
    state.host = csr_of(problem.pattern)
    cdef vertex_t i, col, n_roots, n_rows = state.host.n_rows, n_cols = state.host.n_cols
    cdef const vertex_t* ends = vertices_of(col_choices, 2LL * n_cols)
    init_column_graph(&state.h1, workspace, csr_of(choosers), ends)
    state.h1.meter = new_meter()
    state.h2 = <Column*>allocate(workspace, n_cols, sizeof(Column))
    state.trees = <Tree*>allocate(workspace, n_rows, sizeof(Tree))
    state.pool = new_vertices(workspace, n_rows)
    state.pending = new_vertices(workspace, n_rows)
    state.n_trees = state.pool_size = state.n_pending = 0
    state.row_choices = vertices_of(row_choices, 2LL * n_rows)
    state.marked = <uint8_t*>data_of(marked, n_rows, 1)
    state.stream = stream_of(problem.seed, 0)
    state.delayed_selection = delayed_selection
    state.weights = NULL
    if weights is not None:
        state.weights = <float*>data_of(weights, n_cols, sizeof(float))
    cdef uint8_t* is_checked = <uint8_t*>data_of(checked, n_cols, 1)
    cdef vertex_t* roots = new_vertices(workspace, n_rows)
    cdef Tree* tree
    cdef Sweep* born
    with nogil:
        for col in range(n_cols):
            poll(col)
            state.h2[col] = Column(-1, col)
        n_roots = find_trees(&state.h1, roots)
        for i in range(n_roots):
            poll(i)
            add_tree(&state, list_tree(&state.h1, roots[i]))
        while state.n_pending:
            state.n_pending -= 1
            spend(&state.h1.meter, 4)
            tree = state.trees + state.pending[state.n_pending]
            select_row(&state, tree)
            if tree.mark != NONE:
                delete_edge(&state.h1, insert_row(&state, tree.mark), &born)
                if born != NULL:
                    add_tree(&state, born)
        for col in range(n_cols):
            poll(col)
            is_checked[col] = state.h1.labels[col] == GONE
