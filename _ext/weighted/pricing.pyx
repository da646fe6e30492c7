"""Checking all edges of a dense graph against the duals of a solve on a few of them."""

from common.core cimport (
    NONE, Csr, Meter, csr_of, degree, new_meter, offset_t, offsets_of, poll, spend, vertex_t,
)
from common.draws cimport scramble
from libc.stdint cimport int64_t


cdef struct Duals:
    vertex_t n
    cost_t* of_vertex
    # In the order `place` every blossom is a run. So what two vertices share is the least that two
    # neighbours between them do, and shared[k * n + i] is that least over 2**k steps from i.
    vertex_t* place
    cost_t* shared  # or NULL


cdef inline int floor_log(int64_t count) noexcept nogil:
    cdef int bits = 0, step = 16
    while step:
        bits += step * (count >> (bits + step) != 0)
        step //= 2
    return bits


cdef int index_blossoms(
    Duals* duals, Arena arena, const Nest* nest, const cost_t* shared
) except -1:
    cdef vertex_t _, i, vertex, count = 0, n = nest.n
    cdef int64_t number, level, n_levels = floor_log(n) + 1
    cdef cost_t* row
    duals.place = arena.vertices(n)
    duals.shared = arena.costs(n_levels * n)
    with nogil:
        for number in range(nest.n_blossoms):
            vertex = nest.blossoms[number].first
            if nest.blossoms[number].parent != NONE:
                continue
            for _ in range(nest.blossoms[number].size):
                poll(count)
                duals.place[vertex], duals.shared[count] = count, shared[vertex]
                vertex, count = nest.following[vertex], count + 1
        for level in range(1, n_levels):
            row = duals.shared + (level - 1) * n
            for i in range(n + 1 - (1 << level)):
                poll(i)
                row[<int64_t>n + i] = min(row[i], row[i + (1 << (level - 1))])
    return 0


cdef inline cost_t shared_dual(const Duals* duals, vertex_t one, vertex_t other) noexcept nogil:
    cdef vertex_t low = min(duals.place[one], duals.place[other])
    cdef vertex_t high = max(duals.place[one], duals.place[other])
    cdef int level = floor_log(high - low)
    cdef const cost_t* row = duals.shared + <int64_t>level * duals.n
    return min(row[low], row[high - (1 << level)])


cdef inline bint keep_tightest(
    const Duals* duals, const Csr* graph, vertex_t vertex, const cost_t* costs, cost_t limit,
    Heap* heap,
) noexcept nogil:
    """Fill the heap with the vertex's edges of least slack, and tell whether any has less than 0.

    The scan begins at a place of the vertex's own, or ties would all go to the same neighbours.
    """
    cdef const vertex_t* others = graph.indices + graph.indptr[vertex]
    cdef offset_t _, count = degree(graph, vertex), i = scramble(vertex) % max(count, 1)
    cdef cost_t slack, shared, bar = FAR, own = duals.of_vertex[vertex] - limit
    cdef bint is_violated = False
    clear_heap(heap)
    for _ in range(count):
        i = i + 1 if i + 1 < count else 0
        slack = own + costs[i] + duals.of_vertex[others[i]]
        if slack < bar and duals.shared:
            shared = shared_dual(duals, vertex, others[i])
            slack = slack + shared + shared
        if slack < bar:
            is_violated |= slack < from_signed(0)
            if heap.size == heap.room:
                pop(heap)
            push(heap, -slack, graph.indptr[vertex] + i)
            bar = -heap.entries[0].key if heap.size == heap.room else FAR
    return is_violated


cdef int64_t price_edges(Duals* duals, whole, scale, cost_t limit, int width, places) except -1:
    """Write the places of each vertex's `width` edges of least slack, and count them.

    The count is 0 if all edges are feasible. Without duals yet, those of the vertices are guessed.
    """
    cdef Arena arena = new_arena(0)
    cdef Csr graph = csr_of(whole.pattern)
    cdef Grid grid = grid_of(whole.values)
    cdef Reading reading = reading_of(scale)
    cdef offset_t* out = offsets_of(places, <int64_t>width * graph.n_rows)
    cdef cost_t* costs = arena.costs(graph.n_cols)
    cdef Meter meter = new_meter()
    cdef Heap heap
    cdef vertex_t vertex
    cdef int64_t i, count = 0
    cdef cost_t least
    cdef bint is_guess = duals.shared == NULL, is_violated = is_guess
    init_heap(&heap, arena, width)
    with nogil:
        for vertex in range(graph.n_rows if is_guess else 0):
            read_costs(&reading, &grid, 0, graph.indptr[vertex], degree(&graph, vertex), costs)
            least = limit
            for i in range(degree(&graph, vertex)):
                least = min(least, costs[i])
            duals.of_vertex[vertex] = limit - least
            spend(&meter, 1 + degree(&graph, vertex))
        for vertex in range(graph.n_rows):
            read_costs(&reading, &grid, 0, graph.indptr[vertex], degree(&graph, vertex), costs)
            is_violated |= keep_tightest(duals, &graph, vertex, costs, limit, &heap)
            for i in range(heap.size):
                out[count + i] = heap.entries[i].item
            count += heap.size
            spend(&meter, 1 + 2 * degree(&graph, vertex))
    return count if is_violated else 0
