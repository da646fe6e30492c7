"""Dense costs, read in place.

A row keeps a few candidates, and a lower bound on the value of all its other columns. Rising prices
leave the bound true, so the row is read again only when a search or a bid gets as far as the bound.
"""

from common.core cimport offset_t, spend, vertex_t
from common.parallel cimport fetch_add, parallel_for
from libc.math cimport INFINITY, ldexp
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy


cdef extern from "weighted/lines.h" nogil:
    enum: GROUPS "FM_GROUPS"

    ctypedef struct Line "fm_line":
        const void* data
        bint is_single
        double sign

    bint has_vectors "fm_has_vectors"()
    cost_t cost_at "fm_at"(Line line, vertex_t col)
    bint add_prices "fm_add_prices"(
        bint vectors, Line line, const cost_t* price, vertex_t n, double most, cost_t* values,
        cost_t* minima,
    )
    bint lower_minima "fm_lower_minima"(
        bint vectors, Line line, cost_t base, vertex_t n, double most, cost_t* minima
    )
    vertex_t list_below "fm_list_below"(
        bint vectors, const cost_t* values, vertex_t n, cost_t bar, vertex_t* places
    )
    vertex_t list_nearer "fm_list_nearer"(
        bint vectors, Line line, const cost_t* price, cost_t base, const cost_t* distance,
        vertex_t n, cost_t bar, vertex_t* places,
    )


cdef enum:
    CANDIDATES = 32
    CELLS_A_PART = 1 << 16
    CELLS_AN_EDGE = 4  # that a scan reads in the time of one edge


cdef struct Scratch:
    cost_t* line
    cost_t* values
    cost_t* spare
    vertex_t* places


cdef struct Dense:
    Grid grid
    Grid mask  # its data are NULL if there is none
    Reading reading
    bint is_direct  # the scans read the array itself
    double factor  # by which they multiply it
    bint vectors
    double most  # a cost of this size is out of the module's range
    int32_t n_odd  # rows with such a cost, or NaN
    cost_t* bound
    Scratch* scratch  # for each thread
    int threads
    vertex_t part_rows


cdef inline Line line_of(const Dense* dense, vertex_t row, cost_t* spare) noexcept nogil:
    cdef const Grid* grid = &dense.grid
    cdef const char* mask
    cdef Py_ssize_t col
    if dense.is_direct:
        return Line(grid.data + row * grid.row_step, grid.kind == FLOAT32, dense.factor)
    read_costs(&dense.reading, grid, row, 0, grid.n_cols, spare)
    if dense.mask.data:
        mask = dense.mask.data + row * dense.mask.row_step
        for col in range(grid.n_cols):
            spare[col] = ABSENT if mask[col * dense.mask.col_step] else spare[col]
    return Line(spare, False, 1)


cdef cost_t ranked(cost_t* values, vertex_t count, vertex_t rank) noexcept nogil:
    """The value that has `rank` others before it. This reorders them."""
    cdef vertex_t i, below, equal
    cdef cost_t pivot, value
    while True:
        pivot, value = values[count // 4], values[count // 2]
        pivot = max(min(pivot, value), min(max(pivot, value), values[count - 1 - count // 4]))
        below = equal = 0
        for i in range(count):
            value = values[i]
            values[i] = values[below]
            values[below] = value
            below += value < pivot
        if rank < below:
            count = below
            continue
        values, count, rank = values + below, count - below, rank - below
        for i in range(count):
            value = values[i]
            values[i] = values[equal]
            values[equal] = value
            equal += value == pivot
        if rank < equal:
            return pivot
        values, count, rank = values + equal, count - equal, rank - equal


cdef vertex_t add_ties(
    const Market* market, vertex_t row, const Scratch* scratch, vertex_t count, cost_t bar
) noexcept nogil:
    """Each row begins at a place of its own, or all would keep the same columns."""
    cdef vertex_t _, col = <vertex_t>(<int64_t>row * market.n_cols // market.n_rows)
    for _ in range(market.n_cols):
        scratch.places[count] = col
        count += scratch.values[col] == bar
        if count == CANDIDATES:
            break
        col = col + 1 if col + 1 < market.n_cols else 0
    return count


cdef bint scan_row(Market* market, vertex_t row, int thread, double most) noexcept nogil:
    """Choose the row's candidates afresh, unless it has a cost that is out of range."""
    cdef Dense* dense = market.dense
    cdef const Scratch* scratch = dense.scratch + thread
    cdef Line line = line_of(dense, row, scratch.line)
    cdef cost_t minima[GROUPS]
    cdef vertex_t i, count, n_cols = market.n_cols
    cdef offset_t begin = market.begin[row]
    if add_prices(dense.vectors, line, market.price, n_cols, most, scratch.values, minima):
        if most < INFINITY:
            return False
    cdef cost_t bar = FAR if n_cols <= CANDIDATES else min(FAR, ranked(minima, GROUPS, GROUPS // 2))
    count = list_below(dense.vectors, scratch.values, n_cols, bar, scratch.places)
    if count > CANDIDATES:
        for i in range(count):
            scratch.spare[i] = scratch.values[scratch.places[i]]
        bar = ranked(scratch.spare, count, CANDIDATES)
        n_cols, count = count, 0
        for i in range(n_cols):
            scratch.places[count] = scratch.places[i]
            count += scratch.values[scratch.places[i]] < bar
    if count < GROUPS // 2 and bar < FAR:
        count = add_ties(market, row, scratch, count, bar)
    memcpy(market.cols + begin, scratch.places, count * sizeof(vertex_t))
    for i in range(count):
        market.costs[begin + i] = cost_at(line, scratch.places[i])
    market.end[row] = begin + count
    dense.bound[row] = bar if bar < FAR else ABSENT
    return True


cdef inline int rescan(Market* market, vertex_t row) except -1 nogil:
    scan_row(market, row, 0, INFINITY)
    return spend(&market.meter, 8 * CANDIDATES + market.n_cols // CELLS_AN_EDGE)


cdef void scan_part(void* context, int32_t part, int thread) noexcept nogil:
    cdef Market* market = <Market*>context
    cdef Dense* dense = market.dense
    cdef vertex_t row, first = part * dense.part_rows
    for row in range(first, first + min(dense.part_rows, market.n_rows - first)):
        if not scan_row(market, row, thread, dense.most):
            fetch_add(&dense.n_odd, 1)
            return


cdef bint scan_all(Market* market) except -1 nogil:
    """Returns whether all costs are in range. Only the first call checks that."""
    cdef Dense* dense = market.dense
    parallel_for(scan_part, market, (market.n_rows - 1) // dense.part_rows + 1, dense.threads)
    dense.most = INFINITY
    return dense.n_odd == 0


cdef int init_dense(Market* market, Dense* dense, Arena arena, costs, scale) except -1:
    cdef Grid grid = grid_of(costs.values)
    cdef Py_ssize_t i, size = 4 if grid.kind == FLOAT32 else 8
    dense.grid, dense.reading, dense.most, dense.n_odd = grid, reading_of(scale), scale.most, 0
    dense.mask.data = NULL
    if costs.mask is not None:
        dense.mask = grid_of(costs.mask)
    dense.is_direct = (
        IS_REAL and grid.kind <= FLOAT32 and grid.col_step == size and not dense.mask.data
        and dense.reading.ceiling == INFINITY
    )
    dense.factor = ldexp(dense.reading.sign, dense.reading.exponent)
    dense.vectors = costs.vectors and has_vectors()
    dense.bound = arena.costs(grid.n_rows)
    dense.threads = costs.threads
    dense.part_rows = max(CELLS_A_PART // grid.n_cols, 1 if dense.is_direct else 16)
    dense.scratch = <Scratch*>arena.take(dense.threads, sizeof(Scratch))
    for i in range(dense.threads):
        dense.scratch[i] = Scratch(
            arena.costs(grid.n_cols), arena.costs(grid.n_cols),
            arena.costs(grid.n_cols), arena.vertices(grid.n_cols + 1),
        )
    market.n_rows, market.n_cols, market.dense = grid.n_rows, grid.n_cols, dense
    market.n_edges = grid.n_rows * CANDIDATES
    market.begin = <offset_t*>arena.take(grid.n_rows, sizeof(offset_t))
    market.end = <offset_t*>arena.take(grid.n_rows, sizeof(offset_t))
    market.cols = arena.vertices(market.n_edges)
    market.costs = arena.costs(market.n_edges)
    for i in range(grid.n_rows):
        market.begin[i] = i * CANDIDATES
    return 0
