"""Weighted matching in a graph: an assignment solves the fractional problem, and trees finish."""

cimport cython
from common.core cimport NONE, Csr, csr_of, poll, vertex_t, vertices_of
from libc.string cimport memset


cdef int pair_along(const Market* market, vertex_t vertex, vertex_t* mate) except -1 nogil:
    """Match every other edge of a path or cycle of the assignment, and use it up."""
    cdef vertex_t other = market.mate[vertex], beyond
    while other >= 0 and mate[other] == NONE and mate[vertex] == NONE:
        poll(vertex)
        mate[vertex], mate[other] = other, vertex
        beyond = market.mate[other]
        if beyond < 0:
            break
        vertex, other = beyond, market.mate[beyond]
    return 0


cdef int round_off(const Market* market, Nest* nest) except -1 nogil:
    """Each pair of the assignment is half an edge. Only an odd cycle leaves a free vertex a dual.

    Both ends of a path have no dual, so it does not matter which of them stays free.
    """
    cdef vertex_t vertex
    memset(nest.mate, 0xff, nest.n * sizeof(vertex_t))
    for vertex in range(nest.n):
        poll(vertex)
        nest.vertices[vertex].dual = halved(
            market.limit - own_value(market, vertex) + market.price[vertex]
        )
        if market.owner[vertex] == NONE:
            pair_along(market, vertex, nest.mate)
    for vertex in range(nest.n):
        poll(vertex)
        pair_along(market, vertex, nest.mate)
    return 0


cdef int start_fractionally(Forest* forest, cost_t quantum) except -1:
    cdef Arena arena = new_arena(2LL * forest.graph.n_rows)
    cdef Market market
    use_pattern(&market, forest.graph, <cost_t*>forest.costs)
    market.quantum = quantum
    init_market(&market, arena, arena.vertices(market.n_rows), forest.limit)
    solve_market(&market, arena, None)
    with nogil:
        round_off(&market, &forest.nest)
    return 0


@cython.final
cdef class Pairing:
    """A matching of least total (cost - limit) in a symmetric matrix, written to `mate`.

    The costs and the limit are multiples of 4, which keeps all duals whole.
    """

    cdef Arena arena
    cdef Forest forest
    cdef cost_t* shared
    cdef object scale
    cdef readonly vertex_t size

    def __cinit__(self, costs, scale, limit, mate):
        cdef Csr graph = csr_of(costs.pattern)
        cdef Forest* forest = &self.forest
        cdef vertex_t vertex
        self.arena, self.scale = new_arena(4LL * graph.n_rows), scale
        self.arena.blocks.append((costs, mate))
        init_forest(forest, self.arena, graph, vertices_of(mate, graph.n_rows))
        forest.costs, forest.limit = all_costs(self.arena, costs.values, scale), cost_from(limit)
        self.shared = self.arena.costs(graph.n_rows)
        start_fractionally(forest, cost_from(scale.quantum))
        with nogil:
            grow_trees(forest)
            open_all(&forest.nest, self.shared)
            for vertex in range(graph.n_rows):
                self.size += forest.nest.mate[vertex] > vertex

    def price(self, whole, int width, places):
        """Check the duals on all edges of `whole`, as `price_edges` does."""
        cdef Arena arena = new_arena(0)
        cdef const Nest* nest = &self.forest.nest
        cdef Duals duals = Duals(nest.n, arena.costs(nest.n), NULL, NULL)
        cdef vertex_t vertex
        for vertex in range(nest.n):
            duals.of_vertex[vertex] = nest.vertices[vertex].dual
        index_blossoms(&duals, arena, nest, self.shared)
        return price_edges(&duals, whole, self.scale, self.forest.limit, width, places)

    def duals(self):
        """The parent of each vertex and then of each blossom, or -1, and the dual of each.

        An edge's two vertices, and twice the blossoms that hold both, have at least its gain.
        """
        cdef const Nest* nest = &self.forest.nest
        cdef vertex_t number, parent
        cdef cost_t dual
        parents, duals = [], []
        for number in range(nest.n_blossoms):
            parent = nest.blossoms[number].parent
            dual = nest.vertices[number].dual if number < nest.n else nest.blossoms[number].dual
            if number >= nest.n and parent != NONE:
                dual = dual - nest.blossoms[parent].dual
            parents.append(parent)
            duals.append(number_from(dual) if nest.blossoms[number].size else 0)
        return parents, duals


def likely_edges(whole, scale, limit, int width, places):
    """Write the places of each vertex's `width` edges of least reduced cost, and count them."""
    cdef Arena arena = new_arena(0)
    cdef vertex_t n = whole.pattern.n_rows
    cdef Duals duals = Duals(n, arena.costs(n), NULL, NULL)
    return price_edges(&duals, whole, scale, cost_from(limit), width, places)
