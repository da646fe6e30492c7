"""The state of an assignment: rows that each want one column, and the columns' prices.

A column's value to a row is its cost plus its price. The assignment is optimal when each row has
a column of least value, or stays OUT because none is below the limit, and when no column with a
vacant seat has a price. If every seat must be taken, the last condition holds by itself.
"""

from common.core cimport AHEAD, NONE, Meter, new_meter, offset_t, poll, prefetch, spend, vertex_t
from libc.string cimport memset

cdef enum:
    OUT = -2  # as a row's mate
    ROW_WORK = 6  # of a look at a row, beside its edges


cdef struct Market:
    vertex_t n_rows
    vertex_t n_cols
    # Row r has the edges begin[r]:end[r]. In a dense market they are only its candidates.
    offset_t* begin
    offset_t* end
    vertex_t* cols
    cost_t* costs
    offset_t n_edges
    Dense* dense  # or NULL
    cost_t limit  # the value of staying out; ABSENT if no row may
    cost_t quantum  # all costs are its multiples; 0 if there is none
    bint has_slack  # seats may stay vacant
    bint has_empty_row  # that may not stay out
    cost_t* price
    cost_t peak  # the highest price that exact arithmetic has met
    vertex_t* mate
    cost_t* paid  # the cost of each row's pair
    vertex_t* free  # the rows that are neither seated nor OUT; has room for one more
    vertex_t n_free
    # Column c has the seats first[c]:first[c + 1], of which the first load[c] are taken.
    # Without capacities these two are NULL, and the column is its own seat.
    const offset_t* first
    vertex_t* load
    vertex_t* owner  # of each seat
    vertex_t* seat  # of each row, counted within its column
    Meter meter


cdef struct Choice:
    offset_t edge  # of least value, or NONE
    cost_t best
    cost_t second


cdef int init_market(Market* market, Arena arena, vertex_t* mate, cost_t limit) except -1:
    """Given the edges and `first`, leave all rows free and all prices zero."""
    cdef vertex_t row, n_rows = market.n_rows
    cdef offset_t n_seats = market.first[market.n_cols] if market.first else market.n_cols
    market.limit = limit
    market.has_slack = limit < FAR or n_seats > n_rows
    market.has_empty_row = False
    market.peak = from_signed(0)
    market.price = <cost_t*>arena.filled(market.n_cols, sizeof(cost_t), 0)
    market.mate = mate
    market.paid = <cost_t*>arena.filled(n_rows, sizeof(cost_t), 0)
    market.free = arena.vertices(n_rows + 1LL)
    market.n_free = n_rows
    market.owner = <vertex_t*>arena.filled(n_seats, sizeof(vertex_t), 0xff)
    market.load = market.seat = NULL
    if market.first:
        market.load = <vertex_t*>arena.filled(market.n_cols, sizeof(vertex_t), 0)
        market.seat = arena.vertices(n_rows)
    market.meter = new_meter()
    for row in range(n_rows):
        market.free[row], mate[row] = row, NONE
    return 0


cdef inline offset_t vacancies(const Market* market, vertex_t col) noexcept nogil:
    if market.first:
        return market.first[col + 1] - market.first[col] - market.load[col]
    return market.owner[col] == NONE


cdef inline vertex_t* rows_in(const Market* market, vertex_t col, vertex_t* count) noexcept nogil:
    if market.first:
        count[0] = market.load[col]
        return market.owner + market.first[col]
    count[0] = market.owner[col] != NONE
    return market.owner + col


cdef inline void seat_row(Market* market, vertex_t row, vertex_t col, cost_t cost) noexcept nogil:
    market.mate[row], market.paid[row] = col, cost
    if market.first:
        market.seat[row] = market.load[col]
        market.owner[market.first[col] + market.load[col]] = row
        market.load[col] += 1
    else:
        market.owner[col] = row


cdef inline void unseat_row(Market* market, vertex_t row) noexcept nogil:
    cdef vertex_t last, col = market.mate[row]
    market.mate[row] = NONE
    if col < 0:
        return
    if market.first:
        market.load[col] -= 1
        last = market.owner[market.first[col] + market.load[col]]
        market.owner[market.first[col] + market.seat[row]] = last
        market.seat[last] = market.seat[row]
    else:
        market.owner[col] = NONE


cdef inline void set_free(Market* market, vertex_t row) noexcept nogil:
    unseat_row(market, row)
    market.free[market.n_free] = row
    market.n_free += 1


cdef void clear_seats(Market* market) noexcept nogil:
    if market.first:
        memset(market.load, 0, market.n_cols * sizeof(vertex_t))
    else:
        memset(market.owner, 0xff, market.n_cols * sizeof(vertex_t))


cdef inline cost_t own_value(const Market* market, vertex_t row) noexcept nogil:
    if market.mate[row] == OUT:
        return market.limit
    return market.paid[row] + market.price[market.mate[row]]


cdef inline cost_t own_noise(const Market* market, vertex_t row) noexcept nogil:
    if market.mate[row] == OUT:
        return noise(market.limit, from_signed(0))
    return noise(market.paid[row], market.price[market.mate[row]])


cdef inline void prefetch_edges(const Market* market, vertex_t row) noexcept nogil:
    cdef offset_t begin = market.begin[row], last = market.end[row] - 1
    prefetch(market.cols + begin)
    prefetch(market.cols + last)
    prefetch(market.costs + begin)
    prefetch(market.costs + (begin + last) // 2)
    prefetch(market.costs + last)


cdef inline void prefetch_queue(
    const Market* market, const vertex_t* rows, offset_t left
) noexcept nogil:
    """Call with the `left` rows that are still to be read, the current one first."""
    if left > 2 * AHEAD:
        prefetch(market.begin + rows[2 * AHEAD])
    if left > AHEAD:
        prefetch_edges(market, rows[AHEAD])


cdef inline Choice choose_edge(const Market* market, vertex_t row) noexcept nogil:
    cdef const vertex_t* cols = market.cols
    cdef const cost_t* costs = market.costs
    cdef const cost_t* price = market.price
    cdef cost_t value, best = FAR, second = FAR
    cdef offset_t edge, chosen = NONE
    for edge in range(market.begin[row], market.end[row]):
        value = costs[edge] + price[cols[edge]]
        chosen += (edge - chosen) & -<offset_t>(value < best)
        second = min(second, max(best, value))
        best = min(best, value)
    return Choice(chosen, best, second)


cdef inline int choose(Market* market, vertex_t row, Choice* choice) except -1 nogil:
    """Find the row's best edge, and a lower bound on the value of any other."""
    choice[0] = choose_edge(market, row)
    if market.dense:
        if market.dense.bound[row] < min(choice.best, market.limit):
            rescan(market, row)
            choice[0] = choose_edge(market, row)
        choice.second = min(choice.second, market.dense.bound[row])
    return spend(&market.meter, ROW_WORK + market.end[row] - market.begin[row])


cdef int seat_greedily(Market* market) except -1 nogil:
    """Give each free row one of its best columns, if that has a vacancy."""
    cdef vertex_t i, row, col, count = market.n_free
    cdef offset_t edge
    cdef Choice choice
    market.n_free = 0
    for i in range(count):
        row = market.free[i]
        choose(market, row, &choice)
        if market.limit < choice.best:
            market.mate[row] = OUT
            continue
        edge = choice.edge
        market.has_empty_row |= edge == NONE
        if edge != NONE and choice.second == choice.best:
            for edge in range(choice.edge, market.end[row]):
                col = market.cols[edge]
                if market.costs[edge] + market.price[col] == choice.best and vacancies(market, col):
                    break
            else:
                edge = NONE
        if edge != NONE and vacancies(market, market.cols[edge]):
            seat_row(market, row, market.cols[edge], market.costs[edge])
        else:
            set_free(market, row)
    return 0


cdef offset_t count_overpriced(const Market* market, cost_t tolerance) noexcept nogil:
    """The vacant seats whose price is above `tolerance`."""
    cdef offset_t count = 0
    cdef vertex_t col
    for col in range(market.n_cols):
        count += vacancies(market, col) * (market.price[col] > tolerance)
    return count


cdef void note_peak(Market* market) noexcept nogil:
    cdef vertex_t col
    for col in range(market.n_cols):
        market.peak = max(market.peak, market.price[col])


cdef int lower_prices(Market* market, cost_t amount) except -1 nogil:
    """Take `amount` off every price, but stop at zero."""
    cdef vertex_t i
    for i in range(market.n_cols):
        poll(i)
        market.price[i] = max(market.price[i] - amount, from_signed(0))
    if market.dense:
        for i in range(market.n_rows):
            market.dense.bound[i] = market.dense.bound[i] - amount
    return 0


cdef int level_prices(Market* market) except -1 nogil:
    """Make the lowest price zero. If all seats must be taken, that changes nobody's choice."""
    cdef cost_t lowest = FAR
    cdef vertex_t col
    for col in range(market.n_cols):
        lowest = min(lowest, market.price[col])
    return lower_prices(market, lowest) if market.n_cols else 0
