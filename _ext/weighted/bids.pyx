"""Bertsekas's auction with a shrinking step. It only finds good prices, for exact paths to finish.

A seated row's value is within one step of its best. With capacities each seat has the price that
its row bid, a column's seats form a heap, and a full column costs what its cheapest seat does.
"""

from common.core cimport NONE, VERTEX_MAX, offset_t, poll, prefetch, vertex_t
from libc.stdint cimport int64_t

cdef enum:
    BLOCK = 32  # bids between evictions, so that the misses of those overlap
    SAMPLE = 255  # rows from which to judge the costs
    ROUND = 64  # free rows, below which a round of exact bids does not pay
    MOST_BIDS = 100  # a row in one phase, on average
    SHRINK = 5  # of the step from phase to phase
    CACHED_EDGES = 200_000


cdef struct Auction:
    cost_t step
    cost_t stride  # the most that a bid adds beside its step, lest a huge cost reach the prices
    cost_t* bids  # of each seat, if there are capacities
    Shortlist* lists  # or NULL
    vertex_t* earlier  # each row's column before this phase
    vertex_t few  # the last bidders wander far, and may stay free


cdef int init_auction(Auction* auction, Arena arena, const Market* market) except -1:
    auction.bids = arena.costs(market.first[market.n_cols] if market.first else 0)
    auction.lists = NULL
    if market.n_edges > max(CACHED_EDGES, (LISTED + 1LL) * market.n_rows) and not market.dense:
        auction.lists = <Shortlist*>arena.take(market.n_rows, sizeof(Shortlist))
    auction.earlier = arena.vertices(market.n_rows)
    return 0


cdef double usual_gap(Market* market) except -1 nogil:
    """The median gap from a row's best value to its next higher one; 0 if there is no such gap."""
    cdef cost_t gaps[SAMPLE]
    cdef vertex_t row, count = 0, size = min(market.n_rows, <vertex_t>SAMPLE)
    cdef int64_t i
    cdef offset_t edge
    cdef cost_t value, higher
    cdef Choice choice
    cdef bint is_whole = True
    for i in range(size):
        row = <vertex_t>(i * market.n_rows // size)
        choose(market, row, &choice)
        higher = market.limit if market.limit > choice.best else FAR
        for edge in range(market.begin[row], market.end[row]):
            value = market.costs[edge]
            is_whole &= floored(value, from_signed(1)) == value
            value = value + market.price[market.cols[edge]]
            if choice.best + noise(value, value) < value:
                higher = min(higher, value)
        if market.dense and market.dense.bound[row] > choice.best:
            higher = min(higher, market.dense.bound[row])
        if higher < FAR:
            gaps[count] = higher - choice.best
            count += 1
    if IS_REAL and is_whole:
        market.quantum = from_signed(1)
    # A quartile, since in many rows the next cost may stand for "forbidden".
    return 2.5 * to_real(ranked(gaps, count, count // 4)) if count else 0


cdef inline vertex_t take_seat(
    Market* market, Auction* auction, vertex_t row, vertex_t col, cost_t bid
) noexcept nogil:
    """Seat `row` in a column that has capacity, and return the row that makes way, or NONE."""
    cdef cost_t* bids = auction.bids + market.first[col]
    cdef vertex_t* rows = market.owner + market.first[col]
    cdef offset_t child = 1, place = market.load[col], size = place
    cdef vertex_t evicted = NONE
    if vacancies(market, col):
        market.load[col] += 1
        while place and bid < bids[(place - 1) >> 1]:
            bids[place], rows[place] = bids[(place - 1) >> 1], rows[(place - 1) >> 1]
            place = (place - 1) >> 1
    else:
        evicted, place = rows[0], 0
        while child < size:
            child += bids[min(child + 1, size - 1)] < bids[child]
            if bid <= bids[child]:
                break
            bids[place], rows[place] = bids[child], rows[child]
            place, child = child, 2 * child + 1
    bids[place], rows[place] = bid, row
    if not vacancies(market, col):
        market.price[col] = max(market.price[col], bids[0])
    return evicted


cdef inline int look(
    Market* market, Auction* auction, vertex_t row, Choice* choice
) except -1 nogil:
    if auction.lists:
        return choose_listed(market, row, auction.lists + row, choice)
    return choose(market, row, choice)


cdef inline vertex_t place_bid(
    Market* market, const Auction* auction, vertex_t row, const Choice* choice, cost_t* bid
) noexcept nogil:
    """Make the row's choice its mate, and set the price that it bids. It has no seat yet."""
    if market.limit < choice.best:
        market.mate[row] = OUT
        return OUT
    cdef const vertex_t* cols = &auction.lists[row].cols[0] if auction.lists else market.cols
    cdef const cost_t* costs = &auction.lists[row].costs[0] if auction.lists else market.costs
    cdef vertex_t col = cols[choice.edge]
    cdef cost_t cost = costs[choice.edge]
    cdef cost_t price = market.price[col]
    cdef cost_t rise = min(min(choice.second, market.limit) - choice.best, auction.stride)
    if auction.step > from_signed(0):
        rise = rise + auction.step + noise(cost, price)
    market.mate[row], market.paid[row], bid[0] = col, cost, price + rise
    return col


cdef inline void prefetch_bidders(
    const Market* market, const Auction* auction, const vertex_t* rows, vertex_t left
) noexcept nogil:
    cdef int k
    if not auction.lists:
        prefetch_queue(market, rows, left)
    elif left > 16:
        prefetch(auction.lists + rows[16])
        for k in range(LISTED):
            prefetch(market.price + auction.lists[rows[6]].cols[k])


cdef int bid_round(Market* market, Auction* auction) except -1 nogil:
    """Let each free row bid. Those that it evicts are the new free rows, but keep their mates."""
    cdef vertex_t* queue = market.free
    cdef vertex_t rows[BLOCK]
    cdef vertex_t cols[BLOCK]
    cdef vertex_t i, k, col, size = 0, kept = 0, count = market.n_free
    cdef Choice choice
    cdef cost_t bid = from_signed(0)
    for i in range(count):
        prefetch_bidders(market, auction, queue + i, count - i)
        look(market, auction, queue[i], &choice)
        col = place_bid(market, auction, queue[i], &choice, &bid)
        if col != OUT and market.first:
            queue[kept] = take_seat(market, auction, queue[i], col, bid)
            kept += queue[kept] != NONE
        elif col != OUT:
            market.price[col], rows[size], cols[size] = bid, queue[i], col
            prefetch(market.owner + col)
            size += 1
        if size == BLOCK or i + 1 == count:
            for k in range(size):
                queue[kept] = market.owner[cols[k]]
                market.owner[cols[k]] = rows[k]
                kept += queue[kept] != NONE
            size = 0
    market.n_free = kept
    return 0


cdef inline void forget_mates(Market* market) noexcept nogil:
    cdef vertex_t i
    for i in range(market.n_free):
        market.mate[market.free[i]] = NONE


cdef int bid_exactly(Market* market, double gap) except -1 nogil:
    """Bid with no step, as Jonker and Volgenant's row reduction does, for as long as that pays.

    Every seated row keeps a best column. Unlike a search, a round can prefetch all that it reads.
    """
    cdef Auction auction
    cdef vertex_t before = VERTEX_MAX
    auction.lists = NULL
    set_step(&auction, 0, gap)
    auction.step, auction.stride = from_signed(0), floored(auction.stride, market.quantum)
    while market.n_free > ROUND and market.n_free < 0.99 * before:
        before = market.n_free
        bid_round(market, &auction)
    forget_mates(market)
    return 0


cdef int review(Market* market, Auction* auction) except -1 nogil:
    """Free the rows whose value is more than a step from their best."""
    cdef vertex_t row, col
    cdef cost_t own, room
    cdef Choice choice
    clear_seats(market)
    market.n_free = 0
    for row in range(market.n_rows):
        col = market.mate[row]
        if col != NONE:
            own = own_value(market, row)
            look(market, auction, row, &choice)
            room = min(choice.second if own == choice.best else choice.best, market.limit) - own
            if room + auction.step >= from_signed(0):
                if col != OUT and market.first:
                    room = min(room, auction.stride) + auction.step
                    take_seat(market, auction, row, col, market.price[col] + room)
                elif col != OUT:
                    market.owner[col] = row
                continue
        market.free[market.n_free] = row
        market.n_free += 1
    return 0


cdef inline void set_step(Auction* auction, double step, double gap) noexcept nogil:
    step = min(step, to_real(FAR) / 1024)
    auction.step = from_real(step if IS_REAL else max(step, 1))
    auction.stride = from_real(min(64 * max(step, gap), to_real(FAR) / 16))


cdef int bid_until_few(Market* market, Auction* auction, double gap, bint may_grow) except -1 nogil:
    """If it `may_grow`, the step does so whenever the free rows are slow to dwindle."""
    cdef int64_t bids = 0, window = 0
    cdef vertex_t before = market.n_free
    while market.n_free > auction.few and bids < MOST_BIDS * (market.n_rows + 16LL):
        bids += market.n_free
        window += market.n_free
        bid_round(market, auction)
        if may_grow and window > 2LL * market.n_rows:
            if market.n_free > before * 0.6 and to_real(auction.step) < gap * market.n_cols:
                set_step(auction, 4 * to_real(auction.step), gap)
            window, before = 0, market.n_free
    forget_mates(market)
    return 0


cdef vertex_t run_phase(
    Market* market, Auction* auction, double gap, bint is_first
) except -1 nogil:
    """Seat nearly all rows to within a step, and count those that changed their column.

    A row that moves may leave a priced seat for good. All prices then fall, until others take it.
    """
    cdef vertex_t row, n_moved = 0
    cdef cost_t fall
    for row in range(market.n_rows):
        auction.earlier[row] = market.mate[row]
    review(market, auction)
    bid_until_few(market, auction, gap, is_first)
    fall = from_real(4 * to_real(auction.step))
    while market.has_slack and count_overpriced(market, auction.step) > market.n_free:
        if to_real(fall) > 1e3 * to_real(auction.step):
            break
        lower_prices(market, fall)
        for row in range(market.n_rows if auction.lists else 0):
            auction.lists[row].bound = auction.lists[row].bound - fall
        review(market, auction)
        bid_until_few(market, auction, gap, False)
        fall = fall + fall
    for row in range(market.n_rows):
        poll(row)
        n_moved += auction.earlier[row] != market.mate[row]
    return n_moved


cdef int run_auction(Market* market, Auction* auction, double gap, double finest) except -1 nogil:
    """Run phases from the current step, until few rows move or the step is below `finest`."""
    forget_shortlists(auction.lists, market.n_rows if auction.lists else 0)
    cdef vertex_t col, i, n_moved = run_phase(market, auction, gap, True)
    cdef double least = max(finest, to_real(market.quantum) / 16, 0 if IS_REAL else 1)
    while to_real(auction.step) > least:
        set_step(auction, to_real(auction.step) / SHRINK, gap)
        n_moved = run_phase(market, auction, gap, False)
        if n_moved <= min(market.n_rows, market.n_cols) // 20 + 4 * auction.few:
            break
    for col in range(market.n_cols if market.first else 0):
        for i in range(market.load[col]):
            market.seat[market.owner[market.first[col] + i]] = i
    return 0
