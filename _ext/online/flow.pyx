"""Maximum flow along the entries of a pattern, by Dinic's blocking flows."""

from common.core cimport (
    AHEAD, NONE, Csr, Meter, csr_of, new_meter, offset_t, prefetch, spend, vertex_t, vertices_of,
)
from online.incidence cimport Incidence, incidence_of, new_offsets


cdef struct Network:
    Incidence net
    vertex_t limit
    vertex_t* flow  # of each entry, from its row to its column
    vertex_t* excess  # positive at a source and negative at a sink
    offset_t* level  # the distance from the sources; NONE if unreached or a dead end
    offset_t* cursor  # the first arc that may still lead to a sink
    offset_t* nodes  # the queue of one search, and then the path of the other
    Meter meter


cdef inline vertex_t room(const Network* work, offset_t node, offset_t arc) noexcept nogil:
    cdef vertex_t flow = work.flow[work.net.edge[arc]]
    return work.limit - flow if node < work.net.n_rows else flow


cdef inline void prefetch_queue(const Network* work, offset_t done, offset_t count) noexcept nogil:
    cdef offset_t node, arc
    if done + 2 * AHEAD < count:
        prefetch(work.net.start + work.nodes[done + 2 * AHEAD])
        node = work.nodes[done + AHEAD]
        prefetch(work.excess + node)
        prefetch(work.net.head + work.net.start[node])
        prefetch(work.net.edge + work.net.start[node])
        node = work.nodes[done + AHEAD // 2]
        for arc in range(work.net.start[node], work.net.start[node + 1]):
            prefetch(work.level + work.net.head[arc])
            prefetch(work.flow + work.net.edge[arc])


cdef int set_levels(Network* work) except -1 nogil:
    """Returns whether a sink can be reached. It goes on past the nearest, which saves phases."""
    cdef offset_t node, other, arc, done = 0, count = 0
    cdef bint found = False
    for node in range(work.net.n_nodes):
        work.cursor[node] = work.net.start[node]
        work.level[node] = NONE
        if work.excess[node] > 0:
            work.level[node] = 0
            work.nodes[count] = node
            count += 1
    while done < count:
        prefetch_queue(work, done, count)
        node = work.nodes[done]
        done += 1
        found |= work.excess[node] < 0
        for arc in range(work.net.start[node], work.net.start[node + 1]):
            other = work.net.head[arc]
            if work.level[other] == NONE and room(work, node, arc):
                work.level[other] = work.level[node] + 1
                work.nodes[count] = other
                count += 1
        spend(&work.meter, 1 + work.net.start[node + 1] - work.net.start[node])
    spend(&work.meter, work.net.n_nodes)  # a phase sweeps the nodes that it does not reach too
    return found


cdef void augment(Network* work, offset_t depth) noexcept nogil:
    cdef offset_t i, node, source = work.nodes[0], sink = work.nodes[depth]
    cdef vertex_t amount = min(work.excess[source], -work.excess[sink])
    for i in range(depth):
        amount = min(amount, room(work, work.nodes[i], work.cursor[work.nodes[i]]))
    for i in range(depth):
        node = work.nodes[i]
        work.flow[work.net.edge[work.cursor[node]]] += amount if node < work.net.n_rows else -amount
    work.excess[source] -= amount
    work.excess[sink] += amount


cdef int drain(Network* work, offset_t source) except -1 nogil:
    """Send what the levels allow from `source`."""
    cdef offset_t node, arc, depth = 0
    work.nodes[0] = source
    while depth >= 0 and work.excess[source] > 0:
        node = work.nodes[depth]
        if work.excess[node] < 0:
            augment(work, depth)
            depth = 0
            continue
        arc = work.cursor[node]
        while arc < work.net.start[node + 1] and not (
            work.level[work.net.head[arc]] == depth + 1 and room(work, node, arc)
        ):
            arc += 1
        spend(&work.meter, 1 + arc - work.cursor[node])
        work.cursor[node] = arc
        if arc < work.net.start[node + 1]:
            depth += 1
            work.nodes[depth] = work.net.head[arc]
        else:
            work.level[node] = NONE
            depth -= 1
    return 0


def send_flow(pattern, vertex_t limit, flow, excess):
    """Move as much as possible from positive to negative `excess`, which lists rows, then columns.

    The `flow` on each entry runs from row to column and stays between 0 and `limit`. Both arrays
    change in place. A repeated entry is an edge of its own.
    """
    cdef Csr graph = csr_of(pattern)
    cdef list workspace = []
    cdef Network work
    cdef offset_t node
    work.net = incidence_of(graph, workspace)
    work.limit = limit
    work.flow = vertices_of(flow, graph.n_edges)
    work.excess = vertices_of(excess, work.net.n_nodes)
    work.level = new_offsets(workspace, work.net.n_nodes)
    work.cursor = new_offsets(workspace, work.net.n_nodes)
    work.nodes = new_offsets(workspace, work.net.n_nodes)
    work.meter = new_meter()
    with nogil:
        while set_levels(&work):
            for node in range(work.net.n_nodes):
                drain(&work, node)
