"""The two sides of a graph: finding them, and numbering each on its own."""

from common.core cimport (
    NONE, Csr, Meter, allocate_filled, csr_of, data_of, degree, new_meter, new_vertices, offset_t,
    spend, vertex_t, vertices_of,
)
from common.draws cimport stream_of
from libc.stdint cimport uint8_t, uint64_t


cdef inline vertex_t find_root(
    vertex_t* parent, uint8_t* differs, vertex_t node, uint8_t* side
) noexcept nogil:
    """Return the root, and flip `side` if `node` lies opposite to it. Halves the path."""
    cdef vertex_t above
    while parent[node] != node:
        above = parent[node]
        differs[node] ^= differs[above]
        parent[node] = parent[above]
        side[0] ^= differs[node]
        node = parent[node]
    return node


def two_colour(pattern, is_top, uint64_t seed=0):
    """Colour a square pattern, whose entries count in both directions.

    In each component the first node with a nonempty row is on top, as in NetworkX; with a `seed`,
    in a random half of them. Returns the number of components and -1, or stops at an entry on an
    odd cycle and returns its place.
    """
    cdef list workspace = []
    cdef Csr graph = csr_of(pattern)
    cdef uint8_t* top = <uint8_t*>data_of(is_top, graph.n_rows, 1)
    cdef vertex_t* parent = new_vertices(workspace, graph.n_rows)
    cdef uint8_t* differs = <uint8_t*>allocate_filled(workspace, graph.n_rows, 1, 0)  # from parent
    cdef vertex_t node, one, other, n_components = graph.n_rows
    cdef offset_t edge
    cdef uint8_t side
    cdef Meter meter = new_meter()
    with nogil:
        for node in range(graph.n_rows):
            parent[node] = node
        for node in range(graph.n_rows):
            spend(&meter, 1 + degree(&graph, node))
            for edge in range(graph.indptr[node], graph.indptr[node + 1]):
                side = 1
                one = find_root(parent, differs, node, &side)
                other = find_root(parent, differs, graph.indices[edge], &side)
                if one != other:
                    # Keep as the root the first node with a row, which has been visited.
                    if other < one and degree(&graph, other):
                        one, other = other, one
                    parent[other], differs[other] = one, side
                    n_components -= 1
                elif side:
                    with gil:
                        return n_components, edge
        for node in range(graph.n_rows):
            side = 1
            one = find_root(parent, differs, node, &side)
            if seed:
                side ^= <uint8_t>(stream_of(seed, one) >> 63)
            top[node] = side and degree(&graph, one) > 0
    return n_components, NONE


def number_sides(is_top, members, places):
    """Write the top nodes and then the others to `members`, and return how many are on top.

    `places[node]` becomes the node's column, or the complement (~) of its row.
    """
    cdef vertex_t node, count = len(is_top), n_top = 0, row = 0, col = 0
    cdef const uint8_t* top = <uint8_t*>data_of(is_top, count, 1)
    cdef vertex_t* member = vertices_of(members, count)
    cdef vertex_t* place = vertices_of(places, count)
    for node in range(count):
        n_top += top[node]
    for node in range(count):
        member[row if top[node] else n_top + col] = node
        place[node] = ~row if top[node] else col
        row += top[node]
        col += not top[node]
    return n_top


def to_columns(indices, places):
    """Replace nodes by their columns. Stop at a top node and return its place, or else -1."""
    cdef offset_t edge, count = len(indices), stopped = NONE
    cdef vertex_t* index = vertices_of(indices, count)
    cdef const vertex_t* place = vertices_of(places, len(places))
    with nogil:
        for edge in range(count):
            if place[index[edge]] < 0:
                stopped = edge
                break
            index[edge] = place[index[edge]]
    return stopped
