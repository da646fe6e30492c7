"""From an auction's prices to exact ones.

A seated row that sees a better column raises that column's price until it is no better, as in
Bellman-Ford. That never ends on a cycle of rows that would gain by swapping, so a row that has had
its share of turns goes free instead.
"""

from common.core cimport NONE, offset_t, poll, spend, vertex_t
from libc.stdint cimport uint8_t
from libc.string cimport memset

cdef enum:
    MOST_TURNS = 24
    QUEUED = 128


cdef struct Mending:
    vertex_t* queues[2]  # for this round and the next
    vertex_t size  # of the next
    uint8_t* turns  # that each row has had, and QUEUED


cdef int init_mending(Mending* mending, Arena arena, const Market* market) except -1:
    mending.queues[0] = arena.vertices(market.n_rows + 1LL)
    mending.queues[1] = arena.vertices(market.n_rows + 1LL)
    mending.turns = <uint8_t*>arena.take(market.n_rows, 1)
    return 0


cdef inline bint raise_rivals(Market* market, Mending* mending, vertex_t row) except -1 nogil:
    """Make the row's column its best, or return False."""
    cdef cost_t own = own_value(market, row), bar = own - own_noise(market, row)
    cdef offset_t edge
    cdef vertex_t i, col, count
    cdef const vertex_t* rows
    if market.limit < bar:
        return False
    if market.dense and market.dense.bound[row] < bar:
        rescan(market, row)
        if market.dense.bound[row] < bar:
            return False
    spend(&market.meter, ROW_WORK + market.end[row] - market.begin[row])
    for edge in range(market.begin[row], market.end[row]):
        col = market.cols[edge]
        if market.costs[edge] + market.price[col] >= bar:
            continue
        if mending.turns[row] > MOST_TURNS or col == market.mate[row]:
            return False
        if market.has_slack and market.price[col] == from_signed(0) and vacancies(market, col):
            return False
        market.price[col] = max(market.price[col], own - market.costs[edge])
        rows = rows_in(market, col, &count)
        for i in range(count):
            if not mending.turns[rows[i]] & QUEUED:
                mending.turns[rows[i]] |= QUEUED
                mending.queues[1][mending.size] = rows[i]
                mending.size += 1
    return True


cdef int round_prices(Market* market) except -1 nogil:
    """Where costs are whole, so are exact prices, and near ones often round to them."""
    cdef cost_t quantum = market.quantum, half = halved(quantum)
    cdef vertex_t i
    if quantum == from_signed(0):
        return 0
    for i in range(market.n_cols):
        poll(i)
        market.price[i] = floored(market.price[i] + half, quantum)
    for i in range(market.n_rows if market.dense else 0):
        if market.dense.bound[i] < FAR:
            market.dense.bound[i] = floored(market.dense.bound[i] - half, quantum)
    return 0


cdef int mend(Market* market, Mending* mending) except -1 nogil:
    """Leave seated only rows that have a best column."""
    cdef vertex_t i, row, count
    cdef vertex_t* queue
    if not market.has_slack:
        level_prices(market)
    round_prices(market)
    memset(mending.turns, QUEUED, market.n_rows)
    mending.size = 0
    for row in range(market.n_rows):
        mending.queues[1][mending.size] = row
        mending.size += market.mate[row] != NONE
    while mending.size:
        queue, count, mending.size = mending.queues[1], mending.size, 0
        mending.queues[0], mending.queues[1] = queue, mending.queues[0]
        for i in range(count):
            prefetch_queue(market, queue + i, count - i)
            row = queue[i]
            mending.turns[row] += 1 - QUEUED
            if not raise_rivals(market, mending, row):
                set_free(market, row)
    return 0


cdef int free_discontented(Market* market) except -1 nogil:
    """Free each row that no longer has a best column."""
    cdef vertex_t row
    cdef Choice choice
    for row in range(market.n_rows):
        if market.mate[row] != NONE:
            choose(market, row, &choice)
            if choice.best < own_value(market, row) - own_noise(market, row):
                set_free(market, row)
    return 0
