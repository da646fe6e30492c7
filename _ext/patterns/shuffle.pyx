"""A pattern with its rows, its columns and each row's entries in uniformly random order."""

from common.core cimport (
    NONE, Csr, Meter, allocate, csr_of, data_of, degree, new_meter, offset_t, offsets_of, poll,
    prefetch, prefetch_rows, spend, vertex_t, vertices_of,
)
from common.draws cimport draw_below, stream_of
from libc.stdint cimport int64_t, uint64_t

cdef enum:
    DRAWS_AHEAD = 16  # a power of two


cdef struct Renamed:
    vertex_t number
    vertex_t last_row  # that had it


cdef int draw_order(vertex_t* order, vertex_t count, uint64_t* stream) except -1 nogil:
    """Fisher and Yates's shuffle from the inside out, drawing ahead so that misses overlap."""
    cdef vertex_t places[DRAWS_AHEAD]
    cdef vertex_t place
    cdef int64_t i
    for i in range(-DRAWS_AHEAD, count):
        if i >= 0:
            poll(i)
            place = places[i & (DRAWS_AHEAD - 1)]
            order[i] = <vertex_t>i
            order[i], order[place] = order[place], <vertex_t>i
        if i + DRAWS_AHEAD < count:
            places[i & (DRAWS_AHEAD - 1)] = draw_below(stream, <vertex_t>(i + DRAWS_AHEAD + 1))
            prefetch(order + places[i & (DRAWS_AHEAD - 1)])
    return 0


def shuffle_pattern(pattern, values, uint64_t seed, row_order, col_order, indptr, indices, out):
    """Write the new pattern without repeated entries, and which old row and column each new one is.

    The two orders may be one array, for a graph. `values` and `out` may be None.
    """
    cdef list workspace = []
    cdef Csr graph = csr_of(pattern)
    cdef vertex_t* rows = vertices_of(row_order, graph.n_rows)
    cdef vertex_t* cols = vertices_of(col_order, graph.n_cols)
    cdef offset_t* start = offsets_of(indptr, graph.n_rows + 1LL)
    cdef vertex_t* entries = vertices_of(indices, graph.n_edges)
    cdef Renamed* names = <Renamed*>allocate(workspace, graph.n_cols, sizeof(Renamed))
    cdef const int64_t* given = NULL
    cdef int64_t* moved = NULL
    if values is not None:
        given = <int64_t*>data_of(values, graph.n_edges, sizeof(int64_t))
        moved = <int64_t*>data_of(out, graph.n_edges, sizeof(int64_t))
    cdef uint64_t stream = stream_of(seed, 0)
    cdef Meter meter = new_meter()
    cdef offset_t edge, place, size = 0
    cdef vertex_t i
    cdef Renamed* name
    with nogil:
        draw_order(rows, graph.n_rows, &stream)
        if cols != rows:
            draw_order(cols, graph.n_cols, &stream)
        for i in range(graph.n_cols):
            poll(i)
            names[cols[i]] = Renamed(i, NONE)
        for i in range(graph.n_rows):
            prefetch_rows(&graph, rows, i, graph.n_rows)
            if graph.n_rows - i > 4 and graph.n_cols > 1 << 16:
                for edge in range(graph.indptr[rows[i + 4]], graph.indptr[rows[i + 4] + 1]):
                    prefetch(names + graph.indices[edge])
                if given:
                    prefetch(given + graph.indptr[rows[i + 4]])
            start[i] = size
            for edge in range(graph.indptr[rows[i]], graph.indptr[rows[i] + 1]):
                name = names + graph.indices[edge]
                if name.last_row == i:
                    continue
                name.last_row = i
                place = start[i] + draw_below(&stream, <vertex_t>(size - start[i] + 1))
                entries[size] = name.number
                entries[size], entries[place] = entries[place], name.number
                if given:
                    moved[size] = given[edge]
                    moved[size], moved[place] = moved[place], given[edge]
                size += 1
            spend(&meter, 4 + 4 * degree(&graph, rows[i]))
        start[graph.n_rows] = size


def unshuffle(mates, order, other_order, out):
    """Write the `mates` of one side in the old numbers."""
    cdef vertex_t i, count = len(order)
    cdef const vertex_t* mate = vertices_of(mates, count)
    cdef const vertex_t* own = vertices_of(order, count)
    cdef const vertex_t* other = vertices_of(other_order, len(other_order))
    cdef vertex_t* result = vertices_of(out, count)
    with nogil:
        for i in range(count):
            poll(i)
            if count - i > DRAWS_AHEAD:
                prefetch(result + own[i + DRAWS_AHEAD])
                prefetch(other + mate[i + DRAWS_AHEAD])
            result[own[i]] = NONE if mate[i] == NONE else other[mate[i]]
