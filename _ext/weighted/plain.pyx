"""Small dense assignments in one call: shortest paths over whole rows, with no heap."""

import numpy as np

from common.core cimport data_of, vertex_t
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.math cimport INFINITY, fabs
from libc.stdint cimport uint16_t


cdef extern from "weighted/lines.h" nogil:
    enum: LINE_BLOCK "FM_BLOCK"

    vertex_t relax_and_pick "fm_relax_and_pick"(
        bint vectors, Line line, const double* price, double base, const uint16_t* vacant,
        vertex_t n, double* distance, double* minima,
    )


cdef object new_array = np.empty, INDEX = np.dtype(np.intp)

cdef enum:
    BRIEF = 1 << 10  # cells that are solved sooner than the GIL comes back


cdef struct Visit:
    # Of a search to a row. The first is to the root, and each later one to a settled column's row.
    double level
    double base
    vertex_t row
    vertex_t col


cdef struct Table:
    const char* data
    Py_ssize_t row_step
    double sign
    vertex_t n_rows  # no more than columns
    vertex_t n_cols
    vertex_t padded
    bint vectors
    double* price
    double* open_price  # infinite once the search has settled the column
    double* distance  # likewise
    double* minima
    Visit* visits
    vertex_t* owner
    vertex_t* mate
    uint16_t* vacant  # a bit for each column


cdef inline Line table_line(const Table* table, vertex_t row) noexcept nogil:
    return Line(table.data + row * table.row_step, False, table.sign)


cdef bint open_table(Table* table, double most) noexcept nogil:
    """Check the costs. In a square table, price each column so that its least value is zero."""
    cdef vertex_t i
    cdef bint is_square = table.n_rows == table.n_cols
    for i in range(table.padded):
        table.price[i] = table.open_price[i] = INFINITY
        table.owner[i], table.vacant[i // LINE_BLOCK] = -1, 0xffff
    for i in range(table.n_rows):
        if lower_minima(table.vectors, table_line(table, i), 0, table.n_cols, most, table.price):
            return False
    for i in range(table.n_cols):
        if is_square and table.price[i] == INFINITY:
            return False
        table.price[i] = table.open_price[i] = -table.price[i] if is_square else 0
    return True


cdef inline vertex_t visit_before(
    const Table* table, vertex_t latest, vertex_t col, double distance
) noexcept nogil:
    """The visit that gave `col` its distance. Finding it again costs less than noting it."""
    cdef vertex_t i, best = latest
    cdef double value, least = INFINITY
    for i in range(latest, -1, -1):
        value = cost_at(table_line(table, table.visits[i].row), col) + table.price[col]
        value = table.visits[i].base + value
        if value <= distance:
            return i
        if value < least:  # in case the compiler rounds the two loops differently
            best, least = i, value
    return best


cdef void move_rows(Table* table, vertex_t last, vertex_t col, double distance) noexcept nogil:
    """Take the path to the vacant `col`, which the visits up to `last` have found."""
    cdef vertex_t row
    table.vacant[col // LINE_BLOCK] ^= 1 << col % LINE_BLOCK
    while last >= 0:
        last = visit_before(table, last, col, distance)
        row, distance = table.visits[last].row, table.visits[last].level
        table.owner[col] = row
        table.mate[row], col = col, table.mate[row]
        last -= 1


cdef bint seat_in_table(Table* table, vertex_t root) noexcept nogil:
    cdef vertex_t i, col, last = 0
    cdef double level
    cdef Visit* visits = table.visits
    visits[0] = Visit(0, 0, root, -1)
    fill_costs(table.distance, table.padded, INFINITY)
    while True:
        col = relax_and_pick(
            table.vectors, table_line(table, visits[last].row), table.open_price,
            visits[last].base, table.vacant, table.n_cols, table.distance, table.minima,
        )
        level = table.distance[col]
        if level == INFINITY:
            return False
        if table.owner[col] < 0:
            break
        table.open_price[col] = table.distance[col] = INFINITY
        last += 1
        visits[last] = Visit(level, level, table.owner[col], col)
        visits[last].base -= cost_at(table_line(table, table.owner[col]), col) + table.price[col]
    move_rows(table, last, col, level)
    for i in range(1, last + 1):
        col = visits[i].col
        table.price[col] += max(level - visits[i].level, 0)
        table.open_price[col] = table.price[col]
    return True


cdef bint solve_table(Table* table, double most, bint is_whole) noexcept nogil:
    """Returns whether there is an answer that the prices were fine enough to find."""
    cdef vertex_t i
    cdef double cost, peak = 0, total = 0, least = INFINITY
    if not open_table(table, most):
        return False
    for i in range(table.n_rows):
        table.mate[i] = -1
        if not seat_in_table(table, i):
            return False
    for i in range(table.n_rows):
        cost = fabs(cost_at(table_line(table, i), table.mate[i]))
        total += cost
        least = min(least, cost) if cost > 0 else least
        peak = max(peak, cost, fabs(table.price[table.mate[i]]))
    return is_whole or is_fine(peak, least, total)


cdef void cut_highest(double* costs, Py_ssize_t count, vertex_t n_pairs) noexcept nogil:
    """The highest cost may stand for "forbidden". Lower it to one that still outweighs the rest."""
    cdef double cost, low = INFINITY, high = -INFINITY, usual = -INFINITY
    cdef Py_ssize_t i
    for i in range(count):
        if costs[i] != high and costs[i] < INFINITY:
            cost = costs[i]
            low, usual, high = min(low, cost), max(usual, min(high, cost)), max(high, cost)
    cost = usual + 2 * n_pairs * (max(usual - low, fabs(usual) / 2.0**20) or 1)
    for i in range(count if -INFINITY < usual and cost < high else 0):
        costs[i] = cost if costs[i] == high else costs[i]


cdef inline bint is_in_order(const Grid* grid) noexcept nogil:
    return grid.kind == FLOAT64 and grid.col_step == sizeof(double)


cdef bint solve_grid(Table* table, const Grid* grid, double* copy) noexcept nogil:
    """In place if there is no room for a `copy`, unless the costs are large."""
    cdef Reading reading = Reading(table.sign, 0, 0, INFINITY, INFINITY, 0)
    cdef Py_ssize_t row
    if copy == NULL:
        return solve_table(table, 2.0**16, False)
    for row in range(grid.n_rows):
        read_costs(&reading, grid, row, 0, grid.n_cols, copy + row * grid.n_cols)
    table.data, table.row_step, table.sign = <char*>copy, 8 * grid.n_cols, 1
    if grid.kind > FLOAT32:
        return solve_table(table, 2.0**40, True)
    if not is_in_order(grid) and solve_table(table, 2.0**16, False):
        return True
    cut_highest(copy, grid.n_rows * grid.n_cols, table.n_rows)
    return solve_table(table, 2.0**1000, False)


cdef tuple table_pairs(const Table* table, bint is_flipped):
    rows, cols = new_array(table.n_rows, INDEX), new_array(table.n_rows, INDEX)
    cdef Py_ssize_t* row_at = <Py_ssize_t*>data_of(rows, 0, sizeof(Py_ssize_t))
    cdef Py_ssize_t* col_at = <Py_ssize_t*>data_of(cols, 0, sizeof(Py_ssize_t))
    cdef vertex_t i, count = 0
    for i in range(table.n_cols if is_flipped else table.n_rows):
        if not is_flipped or table.owner[i] >= 0:
            row_at[count] = i
            col_at[count] = table.owner[i] if is_flipped else table.mate[i]
            count += 1
    return rows, cols


cdef object solve_plainly(
    const Grid* grid, bint is_flipped, double sign, bint vectors, bint copies
):
    cdef Py_ssize_t n_cells = grid.n_rows * grid.n_cols
    cdef vertex_t size = (grid.n_cols + LINE_BLOCK - 1) & -LINE_BLOCK
    cdef double* block = <double*>PyMem_Malloc(8 * (9 * size + 4 + copies * n_cells))
    if block == NULL:
        raise MemoryError
    cdef double* at = <double*>((<size_t>block + 31) & ~<size_t>31)
    cdef double* copy = at + 9 * size if copies else NULL
    cdef Table table = Table(
        grid.data, grid.row_step, sign, grid.n_rows, grid.n_cols, size, vectors and has_vectors(),
        at, at + size, at + 2 * size, at + 3 * size, <Visit*>(at + 4 * size),
        <vertex_t*>(at + 7 * size), <vertex_t*>(at + 7 * size) + size, <uint16_t*>(at + 8 * size),
    )
    cdef bint is_solved
    try:
        if n_cells <= BRIEF:
            is_solved = solve_grid(&table, grid, copy)
        else:
            with nogil:
                is_solved = solve_grid(&table, grid, copy)
        return table_pairs(&table, is_flipped) if is_solved else None
    finally:
        PyMem_Free(block)


def assign_plainly(array, bint maximize, Py_ssize_t most_cells, bint vectors):
    """The rows and columns of the best assignment that fills the shorter side.

    Returns None where the main solver is needed: the array is large, empty, of an unusual type or
    infeasible, or its costs are NaN, huge, or too far apart for doubles.
    """
    cdef Grid grid
    try:
        grid = grid_of(array)
    except (ValueError, TypeError):  # it has no buffer
        return None
    if grid.kind == UNKNOWN or not 0 < grid.n_rows * grid.n_cols <= most_cells or array.ndim != 2:
        return None
    cdef bint is_flipped = grid.n_rows > grid.n_cols or (
        grid.n_rows == grid.n_cols and grid.row_step == sizeof(double)
    )
    if is_flipped:
        grid = Grid(grid.data, grid.n_cols, grid.n_rows, grid.col_step, grid.row_step, grid.kind)
    cdef double sign = -1 if maximize else 1
    pairs = None
    if is_in_order(&grid):
        pairs = solve_plainly(&grid, is_flipped, sign, vectors, False)
    return pairs or solve_plainly(&grid, is_flipped, sign, vectors, True)
