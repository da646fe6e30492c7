"""The exact assignment solver: shortest paths while they stay short, and else an auction first."""

from common.core cimport (
    NONE, Csr, csr_of, data_of, offset_t, offsets_of, spend, vertex_t, vertices_of,
)
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memcpy

cdef enum:
    TRIES = 4  # of the auction, each finer than the last
    # What searches may cost, in passes over the whole market.
    PASSES_BEFORE_AUCTION = 25
    PASSES_AFTER_AUCTION = 100


cdef void use_pattern(Market* market, Csr graph, cost_t* costs) noexcept nogil:
    market.n_rows, market.n_cols, market.n_edges = graph.n_rows, graph.n_cols, graph.n_edges
    market.begin, market.end = <offset_t*>graph.indptr, <offset_t*>graph.indptr + 1
    market.cols, market.costs = <vertex_t*>graph.indices, costs
    market.dense = NULL
    market.first = NULL


cdef int reduce_columns(Market* market, cost_t* least) except -1 nogil:
    """Where all seats must be taken, set prices at which each column is some row's best."""
    cdef vertex_t row, col
    cdef offset_t edge
    cdef Choice choice
    cdef Dense* dense = market.dense
    cdef cost_t highest = from_signed(0)
    for row in range(market.n_rows):
        choose(market, row, &choice)
        if choice.edge == NONE:
            continue
        if dense:
            lower_minima(
                dense.vectors, line_of(dense, row, dense.scratch.line), choice.best, market.n_cols,
                INFINITY, least,
            )
            spend(&market.meter, market.n_cols // CELLS_AN_EDGE)
        else:
            for edge in range(market.begin[row], market.end[row]):
                col = market.cols[edge]
                least[col] = min(least[col], market.costs[edge] - choice.best)
    for col in range(market.n_cols):
        if least[col] < FAR:
            highest = max(highest, least[col])
    for col in range(market.n_cols):
        market.price[col] = highest - min(least[col], highest)
        least[col] = ABSENT
    clear_seats(market)
    market.n_free = market.n_rows
    for row in range(market.n_rows):
        market.free[row], market.mate[row] = row, NONE
    return scan_all(market) if dense else 0


cdef int start_seating(Market* market, Search* search) except -1 nogil:
    cdef bint may_reduce = not (market.has_slack or market.first)
    if market.dense or not may_reduce:
        seat_greedily(market)
    if may_reduce and market.n_free > market.n_rows * 0.6:
        reduce_columns(market, search.distance)
        seat_greedily(market)
    return 0


cdef int clear_overpriced(Market* market, Search* search, double fall) except -1 nogil:
    """Lower all prices and seat the rows that this upsets, until no vacant seat has a price."""
    while count_overpriced(market, from_signed(0)):
        note_peak(market)
        fall = min(max(fall, to_real(market.quantum)), to_real(market.peak))
        lower_prices(market, max(floored(from_real(fall), market.quantum), market.quantum))
        free_discontented(market)
        seat_by_paths(market, search, INT64_MAX)
        fall *= 3
    return 0


cdef int solve_market(Market* market, Arena arena, is_feasible) except -1:
    """Return an Outcome. An auction may begin only if `is_feasible()`, or if rows may stay OUT."""
    cdef Search search
    cdef Auction auction
    cdef Mending mending
    cdef int _, outcome
    cdef int64_t whole = market.n_edges + ROW_WORK * <int64_t>market.n_rows + 1000
    if market.dense:
        whole += <int64_t>market.n_rows * market.n_cols // CELLS_AN_EDGE // 4
    cdef int64_t budget = PASSES_BEFORE_AUCTION * whole
    cdef double gap, finest, step
    init_search(&search, arena, market)
    with nogil:
        start_seating(market, &search)
        if market.n_free > ROUND and not (market.first or market.dense or market.has_empty_row):
            bid_exactly(market, usual_gap(market))
        outcome = seat_by_paths(market, &search, budget)
    if outcome != TIRED:
        return outcome
    if market.limit >= FAR and not is_feasible():
        return BLOCKED
    init_auction(&auction, arena, market)
    init_mending(&mending, arena, market)
    budget = PASSES_AFTER_AUCTION * whole
    with nogil:
        gap = usual_gap(market)
        step, finest = gap, gap / 1000
        if market.first:
            finest *= <double>market.n_cols / market.first[market.n_cols]
        for _ in range(TRIES if gap > 0 else 0):
            set_step(&auction, step, gap)
            auction.few = min(min(market.n_rows, market.n_cols) // 1000, market.n_free // 8)
            run_auction(market, &auction, gap, finest)
            mend(market, &mending)
            step, search.horizon = to_real(auction.step), FAR
            finest, budget = step / 100, 2 * budget
            if seat_by_paths(market, &search, budget) == SOLVED:
                break
        outcome = seat_by_paths(market, &search, INT64_MAX)
        if market.has_slack:
            clear_overpriced(market, &search, 2 * step)
    return outcome


cdef object listed(const cost_t* costs, Py_ssize_t count, real_array):
    if not IS_REAL:
        return numbers_from(costs, count)
    array = real_array(count)
    memcpy(data_of(array, count, sizeof(cost_t)), costs, count * sizeof(cost_t))
    return array


def assign(costs, scale, limit, is_feasible, row_mate, real_array):
    """Write each row's column, or -1, in an assignment of least total of (cost - limit).

    Returns the costs paid, the prices, and the highest price on the way; or None if `limit` is inf
    and a row finds no seat. Raises OverflowError if a dense cost is NaN or reaches `scale.most`.
    """
    cdef Arena arena = new_arena(sum(costs.shape))
    cdef Market market
    cdef Dense dense
    cdef vertex_t row
    if costs.pattern is None:
        init_dense(&market, &dense, arena, costs, scale)
        market.first = NULL
    else:
        use_pattern(&market, csr_of(costs.pattern), all_costs(arena, costs.values, scale))
        if costs.seats is not None:
            market.first = offsets_of(costs.seats, market.n_cols + 1LL)
    market.quantum = cost_from(scale.quantum)
    init_market(&market, arena, vertices_of(row_mate, market.n_rows), cost_from(limit))
    if market.dense:
        with nogil:
            scan_all(&market)
        if dense.n_odd:
            raise OverflowError("a cost is out of range")
    if solve_market(&market, arena, is_feasible) == BLOCKED:
        return None
    note_peak(&market)
    for row in range(market.n_rows):
        market.mate[row] = max(market.mate[row], <vertex_t>NONE)
    return (
        listed(market.paid, market.n_rows, real_array),
        listed(market.price, market.n_cols, real_array),
        number_from(market.peak),
    )
