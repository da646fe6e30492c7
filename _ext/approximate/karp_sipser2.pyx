"""Karp-Sipser with the degree-2 rule (Karp and Sipser 1981), in O(edges * log(edges)) time.

A merge moves the edges of the lighter vertex to the heavier, which keeps its number. So an edge
between two live vertices is either an entry of the sorted pattern or a moved edge, and only
moved edges need records and a hash table.
"""

from approximate.edge_urn cimport Urn, draw_endpoint, fill_urn
from approximate.undirected cimport Neighbours, Undirected, neighbours_of, undirected_of
from common.core cimport (
    NONE, VERTEX_MAX, Meter, allocate, allocate_filled, new_meter, new_vertices, offset_t, poll,
    spend, vertex_t, vertices_of,
)
from common.draws cimport draw_below, scramble, stream_of
from libc.stdint cimport int64_t, uint8_t, uint64_t


cdef struct Moved:
    # Index 0 is the row's side and 1 the column's.
    vertex_t ends[2]
    vertex_t origin[2]  # its ends in the pattern
    vertex_t following[2]  # in the lists of its two ends
    vertex_t chain  # in its hash bucket


cdef struct Edge:
    vertex_t beyond  # the live neighbour
    vertex_t moved  # its record, or NONE for an entry of the pattern


cdef struct Cursor:
    vertex_t vertex
    Neighbours around
    offset_t place
    vertex_t moved


cdef struct Reduction:
    Undirected graph
    vertex_t* degree  # distinct live neighbours; 0 once the vertex has gone
    offset_t* weight  # edges that its lists hold, dead ones too
    vertex_t* first_moved
    Moved* moved
    vertex_t n_moved
    vertex_t* buckets
    uint64_t n_buckets
    vertex_t* stacks[3]  # vertices whose degree has been 1 and 2; 0 is not used
    vertex_t heights[3]
    uint8_t* stacked  # bit d: on stack d
    vertex_t* kept[2]  # the ends of the edges from which to recover the matching
    vertex_t n_kept
    Meter meter


cdef inline int side_of(const Reduction* state, vertex_t vertex) noexcept nogil:
    return vertex >= state.graph.first_col


cdef inline Cursor cursor_at(const Reduction* state, vertex_t vertex) noexcept nogil:
    cdef Cursor cursor
    cursor.vertex, cursor.place, cursor.moved = vertex, 0, state.first_moved[vertex]
    cursor.around = neighbours_of(&state.graph, vertex)
    return cursor


cdef inline bint next_edge(const Reduction* state, Cursor* cursor, Edge* edge) noexcept nogil:
    """Step to the next live edge. The caller may relink the one that it was given."""
    cdef int side = side_of(state, cursor.vertex)
    while cursor.place < cursor.around.count:
        edge[0] = Edge(cursor.around.ids[cursor.place] + cursor.around.shift, NONE)
        cursor.place += 1
        if state.degree[edge.beyond]:
            return True
    while cursor.moved != NONE:
        edge[0] = Edge(state.moved[cursor.moved].ends[1 - side], cursor.moved)
        cursor.moved = state.moved[cursor.moved].following[side]
        if state.degree[edge.beyond]:
            return True
    return False


cdef inline vertex_t* bucket_of(
    const Reduction* state, vertex_t one, vertex_t other
) noexcept nogil:
    cdef uint64_t key = <uint64_t>min(one, other) << 32 | <uint64_t>max(one, other)
    return state.buckets + ((scramble(key) >> 32) * state.n_buckets >> 32)


cdef bint are_joined(const Reduction* state, vertex_t one, vertex_t other) noexcept nogil:
    cdef Neighbours around = neighbours_of(&state.graph, one)
    cdef offset_t middle, low = 0, high = around.count
    while low < high:
        middle = (low + high) // 2
        if around.ids[middle] + around.shift < other:
            low = middle + 1
        else:
            high = middle
    if low < around.count and around.ids[low] + around.shift == other:
        return True
    cdef vertex_t record = bucket_of(state, one, other)[0]
    cdef int side = side_of(state, one)
    while record != NONE:
        if state.moved[record].ends[side] == one and state.moved[record].ends[1 - side] == other:
            return True
        record = state.moved[record].chain
    return False


cdef inline void link(Reduction* state, vertex_t record, vertex_t vertex) noexcept nogil:
    cdef int side = side_of(state, vertex)
    state.moved[record].ends[side] = vertex
    state.moved[record].following[side] = state.first_moved[vertex]
    state.first_moved[vertex] = record


cdef void move_edge(Reduction* state, vertex_t source, Edge edge, vertex_t target) noexcept nogil:
    cdef vertex_t record = edge.moved
    cdef vertex_t* slot
    if record == NONE:
        record = state.n_moved
        state.n_moved += 1
        state.moved[record].origin[0] = min(source, edge.beyond)
        state.moved[record].origin[1] = max(source, edge.beyond)
        link(state, record, edge.beyond)
    else:
        slot = bucket_of(state, source, edge.beyond)
        while slot[0] != record:
            slot = &state.moved[slot[0]].chain
        slot[0] = state.moved[record].chain
    link(state, record, target)
    slot = bucket_of(state, target, edge.beyond)
    state.moved[record].chain, slot[0] = slot[0], record


cdef inline void set_degree(Reduction* state, vertex_t vertex, vertex_t degree) noexcept nogil:
    state.degree[vertex] = degree
    if 0 < degree <= 2 and not state.stacked[vertex] >> degree & 1:
        state.stacked[vertex] |= 1 << degree
        state.stacks[degree][state.heights[degree]] = vertex
        state.heights[degree] += 1


cdef inline void keep(Reduction* state, vertex_t vertex, Edge edge) noexcept nogil:
    cdef vertex_t row = min(vertex, edge.beyond), col = max(vertex, edge.beyond)
    if edge.moved != NONE:
        row, col = state.moved[edge.moved].origin[0], state.moved[edge.moved].origin[1]
    state.kept[0][state.n_kept], state.kept[1][state.n_kept] = row, col - state.graph.first_col
    state.n_kept += 1


cdef int withdraw_live(Reduction* state, vertex_t vertex) except -1 nogil:
    cdef Cursor cursor = cursor_at(state, vertex)
    cdef Edge edge
    while next_edge(state, &cursor, &edge):
        set_degree(state, edge.beyond, state.degree[edge.beyond] - 1)
    return spend(&state.meter, 8 + state.weight[vertex])


cdef int match_live(Reduction* state, vertex_t vertex, vertex_t rank) except -1 nogil:
    """Match `vertex` along its live edge number `rank`."""
    cdef Cursor cursor = cursor_at(state, vertex)
    cdef Edge edge = Edge(NONE, NONE)
    cdef vertex_t _
    for _ in range(rank + 1):
        next_edge(state, &cursor, &edge)
    keep(state, vertex, edge)
    state.degree[vertex] = state.degree[edge.beyond] = 0
    withdraw_live(state, vertex)
    return withdraw_live(state, edge.beyond)


cdef int merge_neighbours(Reduction* state, vertex_t vertex) except -1 nogil:
    """Remove a vertex of degree 2, and make its two neighbours one."""
    cdef Cursor cursor = cursor_at(state, vertex)
    cdef Edge edge, light = Edge(NONE, NONE), heavy = light
    next_edge(state, &cursor, &light)
    next_edge(state, &cursor, &heavy)
    keep(state, vertex, light)
    keep(state, vertex, heavy)
    if state.weight[light.beyond] > state.weight[heavy.beyond]:
        light, heavy = heavy, light
    cdef vertex_t degree = state.degree[heavy.beyond] - 1
    state.degree[vertex] = state.degree[light.beyond] = 0
    cursor = cursor_at(state, light.beyond)
    while next_edge(state, &cursor, &edge):
        if are_joined(state, edge.beyond, heavy.beyond):
            set_degree(state, edge.beyond, state.degree[edge.beyond] - 1)
        else:
            move_edge(state, light.beyond, edge, heavy.beyond)
            degree += 1
    set_degree(state, heavy.beyond, degree)
    state.weight[heavy.beyond] += state.weight[light.beyond]
    return spend(&state.meter, 8 + 8 * state.weight[light.beyond])


cdef int start_reduction(Reduction* state, list workspace, problem, rows, cols) except -1:
    state.graph = undirected_of(problem)
    cdef int64_t n = state.graph.n_vertices, n_edges = state.graph.rows.n_edges
    if n_edges > VERTEX_MAX:
        raise ValueError("karp_sipser2 takes at most 2**31 - 1 edges")
    state.degree = new_vertices(workspace, n)
    state.weight = <offset_t*>allocate(workspace, n, sizeof(offset_t))
    state.first_moved = <vertex_t*>allocate_filled(workspace, n, sizeof(vertex_t), 0xff)
    state.moved = <Moved*>allocate(workspace, n_edges, sizeof(Moved))  # few are ever touched
    state.n_buckets = n // 2 + n_edges // 8 + 1
    state.buckets = <vertex_t*>allocate_filled(workspace, state.n_buckets, sizeof(vertex_t), 0xff)
    state.stacks[1], state.stacks[2] = new_vertices(workspace, n), new_vertices(workspace, n)
    state.stacked = <uint8_t*>allocate_filled(workspace, n, 1, 0)
    state.kept[0], state.kept[1] = vertices_of(rows, n), vertices_of(cols, n)
    state.n_moved = state.n_kept = state.heights[1] = state.heights[2] = 0
    state.meter = new_meter()
    return 0


def reduce(problem, rows, cols):
    """Reduce a pattern with sorted rows to nothing. Write the edges used, and count them.

    They form a forest, whose maximum matching undoes the merges and is the method's result.
    """
    cdef list workspace = []
    cdef Reduction state
    start_reduction(&state, workspace, problem, rows, cols)
    cdef Urn urn
    urn.vertices = new_vertices(workspace, state.graph.first_col)
    cdef uint64_t stream = stream_of(problem.seed, 0)
    cdef vertex_t vertex
    cdef int rule
    with nogil:
        for vertex in range(state.graph.n_vertices):
            poll(vertex)
            state.weight[vertex] = neighbours_of(&state.graph, vertex).count
            set_degree(&state, vertex, <vertex_t>state.weight[vertex])
        fill_urn(&urn, state.degree, state.graph.first_col)
        while True:
            spend(&state.meter, 4)
            rule = 1 if state.heights[1] else 2
            if state.heights[rule]:
                state.heights[rule] -= 1
                vertex = state.stacks[rule][state.heights[rule]]
                state.stacked[vertex] ^= 1 << rule
                if state.degree[vertex] == rule == 1:
                    match_live(&state, vertex, 0)
                elif state.degree[vertex] == rule:
                    merge_neighbours(&state, vertex)
            elif draw_endpoint(&urn, &stream, &vertex, &state.meter):
                match_live(&state, vertex, draw_below(&stream, state.degree[vertex]))
            else:
                break
    return state.n_kept
