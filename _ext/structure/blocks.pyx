"""The Dulmage-Mendelsohn decomposition, in one pass over the edges and without the transpose.

The over-determined part is what alternating paths reach from the free rows. The rest is searched
for strong components by Tarjan's algorithm, where a column leads to the columns of its mate.
Every column on Tarjan's stack leads to the current one, so when the search meets the
under-determined part, the whole stack belongs to that part and the search can stop.
"""

from common.core cimport (
    NONE, VERTEX_MAX, Csr, Mates, Meter, allocate, csr_of, degree, mates_of, new_meter, offset_t,
    poll, spend, vertex_t, vertices_of,
)
from libc.stdint cimport INT64_MAX, int64_t, uint32_t
from structure.closure cimport Closure, complete

# A column's label is one of these, ON_STACK plus its place on the stack, or OVER - k in the k-th
# square block to be found. Thus a minimum of labels passes over the finished columns.
cdef enum:
    UNSEEN = 0
    UNDER = 1
    ON_STACK = 2

cdef uint32_t OVER = 0xffffffffU


cdef struct Frame:
    offset_t edge  # the next to try
    offset_t stop
    uint32_t own  # the column's label
    uint32_t low  # the lowest label that it is known to lead to


cdef struct Search:
    Csr graph
    Mates mates
    uint32_t* labels
    Frame* path
    vertex_t* stack
    vertex_t* sizes  # of the square blocks, the k-th at k - 1
    vertex_t n_square_blocks
    vertex_t n_under_rows


cdef int label_from(Search* search, vertex_t col, Meter* meter) except -1 nogil:
    """Search from an unseen column, and give all that it visits their final labels."""
    cdef const vertex_t* indices = search.graph.indices
    cdef uint32_t* labels = search.labels
    cdef vertex_t* stack = search.stack
    cdef Frame* top = search.path
    cdef uint32_t low, own, label = UNSEEN
    cdef vertex_t i, row, height = 0
    cdef offset_t edge, stop
    while label == UNSEEN:
        low = own = labels[col] = ON_STACK + <uint32_t>height
        stack[height] = col
        height += 1
        row = search.mates.col[col]
        edge, stop = search.graph.indptr[row], search.graph.indptr[row + 1]
        spend(meter, 8 + degree(&search.graph, row))
        while True:
            while edge < stop:
                label = labels[indices[edge]]
                if label < ON_STACK:
                    break
                low = min(low, label)
                edge += 1
            if edge < stop:
                break
            if low == own:
                search.sizes[search.n_square_blocks] = height - (own - ON_STACK)
                search.n_square_blocks += 1
                for i in range(<vertex_t>(own - ON_STACK), height):
                    labels[stack[i]] = OVER - search.n_square_blocks
                height = own - ON_STACK
                if height == 0:
                    return 0
            top -= 1
            edge, stop, own, low = top.edge, top.stop, top.own, min(low, top.low)
        top.edge, top.stop, top.own, top.low = edge + 1, stop, own, low
        top += 1
        col = indices[edge]
    for i in range(height):
        labels[stack[i]] = UNDER
    search.n_under_rows += height
    return 0


cdef int label_columns(Search* search, Meter* meter) except -1 nogil:
    cdef Closure over = Closure(search.graph, search.mates.col, search.labels, search.stack, 0)
    cdef vertex_t row, col
    for col in range(search.graph.n_cols):
        search.labels[col] = UNDER if search.mates.col[col] == NONE else UNSEEN
    for row in range(search.graph.n_rows):
        if search.mates.row[row] == NONE:
            over.rows[over.size] = row
            over.size += 1
    complete(&over, OVER, VERTEX_MAX, INT64_MAX, meter)
    search.n_square_blocks = search.n_under_rows = 0
    for col in range(search.graph.n_cols):
        if search.labels[col] == UNSEEN:
            label_from(search, col, meter)
    return 0


cdef vertex_t place_free(
    const vertex_t* mate, vertex_t count, vertex_t* places
) noexcept nogil:
    cdef vertex_t vertex, n_free = 0
    for vertex in range(count):
        if mate[vertex] == NONE:
            places[n_free] = vertex
            n_free += 1
    return n_free


def find_blocks(problem, row_perm, col_perm, row_bounds, col_bounds):
    """Given a maximum matching, write the block upper triangular form and count its blocks.

    The first block is the under-determined part and the last the over-determined one, even if
    they are empty. In each the pairs come first, by ascending row. The bounds need room for
    three items more than the shorter side has.
    """
    cdef list workspace = []
    cdef Meter meter = new_meter()
    cdef Search search
    cdef Csr graph = csr_of(problem.pattern)
    cdef Mates mates = mates_of(problem)
    cdef int64_t most = min(graph.n_rows, graph.n_cols)
    cdef vertex_t* rows = vertices_of(row_perm, graph.n_rows)
    cdef vertex_t* cols = vertices_of(col_perm, graph.n_cols)
    cdef vertex_t* row_start = vertices_of(row_bounds, most + 3)
    cdef vertex_t* col_start = vertices_of(col_bounds, most + 3)
    search.graph, search.mates = graph, mates
    # One allocation, since on small matrices each costs as much as a few hundred edges.
    search.path = <Frame*>allocate(
        workspace, most * sizeof(Frame) + (most + 2 + graph.n_cols + graph.n_rows) * 4, 1
    )
    cdef vertex_t* cursor = <vertex_t*>(search.path + most)  # of each block, the last at 0
    search.sizes = cursor + 1
    search.labels = <uint32_t*>(cursor + most + 2)
    search.stack = <vertex_t*>(search.labels + graph.n_cols)
    cdef vertex_t row, col, place, n_free_cols
    cdef int64_t block, last
    with nogil:
        label_columns(&search, &meter)
        last = <int64_t>search.n_square_blocks + 1
        n_free_cols = place_free(mates.col, graph.n_cols, cols + search.n_under_rows)
        cursor[0], cursor[last] = 0, search.n_under_rows
        place = 0
        for block in range(last + 1):
            row_start[block], col_start[block] = place, place + (n_free_cols if block else 0)
            place += cursor[last - block]
            cursor[last - block] = row_start[block]
        row_start[last + 1], col_start[last + 1] = graph.n_rows, graph.n_cols

        for row in range(graph.n_rows):
            poll(row)
            col = mates.row[row]
            if col != NONE:
                block = last if search.labels[col] == UNDER else OVER - search.labels[col]
                place = cursor[block]
                cursor[block] = place + 1
                rows[place] = row
                cols[place + (n_free_cols if block != last else 0)] = col
        place_free(mates.row, graph.n_rows, rows + cursor[0])
    return last + 1
