"""The dependent rounding of Gandhi et al., as Section 2.3.2 of Borodin et al. 2019 gives it."""

from common.core cimport (
    NONE, Csr, Meter, allocate_filled, csr_of, new_meter, offset_t, offsets_of, spend,
)
from common.draws cimport draw_fraction, stream_of
from libc.stdint cimport int64_t, uint64_t
from online.incidence cimport Incidence, incidence_of, new_offsets


cdef struct Walk:
    # A path of fractional entries: edges[i] joins nodes[i] and nodes[i + 1].
    Incidence net
    int64_t unit
    int64_t* values
    offset_t* nodes
    offset_t* edges
    offset_t* place  # of each node on the path, or NONE
    offset_t* cursor  # a node's arcs before this one are whole
    uint64_t stream
    Meter meter


cdef offset_t fractional_arc(Walk* walk, offset_t node, offset_t avoided) except -2 nogil:
    """One that leaves `node` by another entry than `avoided`, or NONE."""
    cdef offset_t arc
    for arc in range(walk.cursor[node], walk.net.start[node + 1]):
        spend(&walk.meter, 1)
        if walk.values[walk.net.edge[arc]] % walk.unit == 0:
            walk.cursor[node] += arc == walk.cursor[node]
        elif walk.net.edge[arc] != avoided:
            return arc
    return NONE


cdef void shift(Walk* walk, offset_t first, offset_t end) noexcept nogil:
    """Move these entries up and down in turns until one is whole, keeping every expectation."""
    cdef int64_t part, change, alpha = walk.unit, beta = walk.unit
    cdef offset_t i
    for i in range(first, end):
        part = walk.values[walk.edges[i]] % walk.unit
        if i % 2:
            part = walk.unit - part
        alpha, beta = min(alpha, walk.unit - part), min(beta, part)
    change = alpha if draw_fraction(&walk.stream) * (alpha + beta) < beta else -beta
    for i in range(first, end):
        walk.values[walk.edges[i]] += -change if i % 2 else change


cdef offset_t follow(Walk* walk, offset_t node, bint is_end) except -2 nogil:
    """Walk from `node`, and shift the first cycle, or the whole path if `node` is an end.

    Returns the end that it met if it shifted nothing, and otherwise NONE.
    """
    cdef offset_t i, arc, length = 0, edge = NONE
    while walk.place[node] == NONE:
        walk.place[node], walk.nodes[length] = length, node
        length += 1
        arc = fractional_arc(walk, node, edge)
        if arc == NONE:
            if is_end:
                shift(walk, 0, length - 1)
                node = NONE
            break
        edge, node = walk.net.edge[arc], walk.net.head[arc]
        walk.edges[length - 1] = edge
    else:
        shift(walk, walk.place[node], length)
        node = NONE
    for i in range(length):
        walk.place[walk.nodes[i]] = NONE
    return node


def round_dependently(pattern, values, int64_t unit, uint64_t seed):
    """Round the entries' `values`, which are not negative, in place to multiples of `unit`.

    Each value keeps its expectation, and each row's and column's sum goes to a multiple beside it.
    """
    cdef Csr graph = csr_of(pattern)
    cdef list workspace = []
    cdef Walk walk
    cdef offset_t node, end
    walk.net = incidence_of(graph, workspace)
    walk.unit = unit
    walk.values = offsets_of(values, graph.n_edges)
    walk.nodes = new_offsets(workspace, walk.net.n_nodes)
    walk.edges = new_offsets(workspace, walk.net.n_nodes)
    walk.cursor = new_offsets(workspace, walk.net.n_nodes)
    walk.place = <offset_t*>allocate_filled(workspace, walk.net.n_nodes, sizeof(offset_t), 0xff)
    walk.stream = stream_of(seed, 0)
    walk.meter = new_meter()
    with nogil:
        for node in range(walk.net.n_nodes):
            walk.cursor[node] = walk.net.start[node]
        for node in range(walk.net.n_rows):
            while fractional_arc(&walk, node, NONE) != NONE:
                end = follow(&walk, node, False)
                if end != NONE:
                    follow(&walk, end, True)
