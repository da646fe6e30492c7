"""Shortest augmenting paths, by Dijkstra's search from one free row at a time.

Each keeps every seated row on a best column, so this is the exact part of the assignment solver.
"""

from common.core cimport offset_t, poll, prefetch, spend, vertex_t
from libc.math cimport log
from libc.stdint cimport int64_t

cdef enum Outcome:
    SOLVED
    TIRED  # the budget ran out
    BLOCKED  # the rows cannot all be seated

cdef enum:
    IN_CACHE = 1 << 15  # columns
    TRUST = 256
    STEP_WORK = 24  # of settling a column, in edges


cdef struct Step:
    cost_t cost
    vertex_t row


cdef struct Search:
    cost_t* distance  # ABSENT between searches
    Step* via  # the edge by which each column was reached
    vertex_t* touched
    vertex_t n_touched
    vertex_t* settled  # no farther than `level`; those from `head` on have rows still to be read
    vertex_t head
    vertex_t n_settled
    # An item is a column, or ~(2 * row + k) for the k-th time that a dense row's bound is reached.
    Heap heap
    cost_t* base  # of each dense row: its distance less its own value
    cost_t horizon  # a guess that spares the heap all that is farther; a search may have to repeat
    int trust  # above zero while fresh candidates mostly spare a search the whole row
    cost_t level
    cost_t reach  # the distance of the nearest end that is known
    vertex_t end  # a column with a vacancy, or ~row if that row would go OUT


cdef int init_search(Search* search, Arena arena, const Market* market) except -1:
    search.distance = arena.costs(market.n_cols)
    fill_costs(search.distance, market.n_cols, ABSENT)
    search.via = <Step*>arena.take(market.n_cols, sizeof(Step))
    search.touched = arena.vertices(market.n_cols + 1LL)
    search.settled = arena.vertices(market.n_cols)
    search.horizon, search.n_touched, search.trust = FAR, 0, TRUST
    search.base = arena.costs(market.n_rows if market.dense else 0)
    return init_heap(&search.heap, arena, 2LL * market.n_cols + 2LL * market.n_rows)


cdef void drop_outdated(Search* search) noexcept nogil:
    cdef int64_t i, size = search.heap.size, kept = 0
    cdef Entry* entries = search.heap.entries
    for i in range(size):
        entries[kept] = entries[i]
        kept += entries[i].item < 0 or entries[i].key == search.distance[entries[i].item]
    # Pushing writes four places ahead, so the survivors wait at the far end.
    for i in range(kept):
        entries[size + 3 - i] = entries[kept - 1 - i]
    clear_heap(&search.heap)
    for i in range(size + 4 - kept, size + 4):
        push(&search.heap, entries[i].key, entries[i].item)


cdef inline void enlist(Search* search, cost_t key, int64_t item) noexcept nogil:
    if search.heap.size == search.heap.room:
        drop_outdated(search)
    push(&search.heap, key, item)


cdef inline void approach(
    const Market* market, Search* search, vertex_t row, vertex_t col, cost_t cost, cost_t distance
) noexcept nogil:
    """Reach `col` from `row`, if that is shorter. Rounding may have put it below the level."""
    distance = max(distance, search.level)
    if distance >= search.distance[col] or distance >= search.reach:
        return
    search.touched[search.n_touched] = col
    search.n_touched += search.distance[col] >= FAR
    search.distance[col] = distance
    search.via[col] = Step(cost, row)
    if vacancies(market, col):
        search.reach, search.end = distance, col
        return
    if not market.first:
        prefetch(market.begin + market.owner[col])
        prefetch(market.paid + market.owner[col])
    if distance == search.level:
        search.settled[search.n_settled] = col
        search.n_settled += 1
    else:
        enlist(search, distance, col)


cdef inline int relax(
    Market* market, Search* search, vertex_t row, cost_t base, int turn
) except -1 nogil:
    cdef const vertex_t* cols = market.cols
    cdef const cost_t* costs = market.costs
    cdef const cost_t* price = market.price
    cdef const cost_t* known = search.distance
    cdef cost_t distance
    cdef offset_t edge
    for edge in range(market.begin[row], market.end[row] if market.n_cols > IN_CACHE else 0):
        prefetch(price + cols[edge])
        prefetch(known + cols[edge])
    for edge in range(market.begin[row], market.end[row]):
        distance = base + (costs[edge] + price[cols[edge]])
        if distance < min(search.reach, known[cols[edge]]):
            approach(market, search, row, cols[edge], costs[edge], distance)
    if base + market.limit < search.reach:
        search.reach, search.end = max(base + market.limit, search.level), ~row
    if market.dense and base + market.dense.bound[row] < search.reach:
        search.base[row] = base
        enlist(search, max(base + market.dense.bound[row], search.level), ~(2LL * row + turn))
    return spend(&market.meter, ROW_WORK + market.end[row] - market.begin[row])


cdef int pass_bound(Market* market, Search* search, vertex_t row, int turn) except -1 nogil:
    """Go beyond a dense row's candidates: to fresh ones first, and then to all its columns."""
    cdef cost_t cost, base = search.base[row]
    if turn == 0:
        search.trust += search.trust < TRUST
    else:
        search.trust = max(search.trust - (2 if search.trust > 8 else 16), -TRUST)
    if turn == 0 and search.trust > 0:
        rescan(market, row)
        return relax(market, search, row, base, 1)
    cdef const Scratch* scratch = market.dense.scratch
    cdef Line line = line_of(market.dense, row, scratch.line)
    cdef vertex_t i, col, count = list_nearer(
        market.dense.vectors, line, market.price, base, search.distance, market.n_cols,
        search.reach, scratch.places,
    )
    for i in range(count):
        col = scratch.places[i]
        cost = cost_at(line, col)
        approach(market, search, row, col, cost, base + (cost + market.price[col]))
    return spend(&market.meter, market.n_cols // CELLS_AN_EDGE + 4LL * count)


cdef inline int leave_column(Market* market, Search* search, vertex_t col) except -1 nogil:
    cdef vertex_t i, count
    cdef const vertex_t* rows = rows_in(market, col, &count)
    for i in range(count):
        if search.reach <= search.level:
            break
        prefetch_queue(market, rows + i, count - i)
        relax(market, search, rows[i], search.level - (market.paid[rows[i]] + market.price[col]), 0)
    market.meter.work += STEP_WORK
    return 0


cdef inline void prefetch_column(const Market* market, int64_t col) noexcept nogil:
    if col >= 0 and not market.first:
        prefetch_edges(market, market.owner[col])


cdef bint find_path(Market* market, Search* search, vertex_t root, cost_t horizon) except -1 nogil:
    """Return whether there is an end nearer than `horizon`."""
    cdef Choice choice
    cdef Entry entry
    choose(market, root, &choice)
    search.n_touched = search.head = search.n_settled = 0
    search.level, search.reach = from_signed(0), horizon
    clear_heap(&search.heap)
    if min(choice.best, market.limit) < FAR:
        relax(market, search, root, -min(choice.best, market.limit), 0)
    while search.level < search.reach:
        if search.head < search.n_settled:
            search.head += 1
            prefetch_column(market, search.settled[min(search.head + 1, search.n_settled - 1)])
            leave_column(market, search, search.settled[search.head - 1])
            continue
        if search.heap.entries[0].key >= search.reach:
            break
        entry = pop(&search.heap)
        if search.heap.size:
            prefetch_column(market, search.heap.entries[0].item)
        search.level = entry.key
        if entry.item < 0:
            pass_bound(market, search, <vertex_t>(~entry.item >> 1), ~entry.item & 1)
        elif entry.key == search.distance[entry.item]:
            search.settled[search.n_settled] = <vertex_t>entry.item
            search.n_settled += 1
    return search.reach < horizon


cdef int forget_distances(Search* search) except -1 nogil:
    cdef vertex_t i
    for i in range(search.n_touched):
        poll(i)
        search.distance[search.touched[i]] = ABSENT
    return 0


cdef bint seat_by_path(Market* market, Search* search, vertex_t root) except -1 nogil:
    cdef double guess = to_real(search.horizon)
    if not (search.horizon > from_signed(0) and find_path(market, search, root, search.horizon)):
        forget_distances(search)
        if not find_path(market, search, root, FAR):
            return False
    take_path(market, search)
    forget_distances(search)
    guess = max(0.9 * guess if search.horizon < FAR else 0, 2.5 * to_real(search.reach))
    search.horizon = from_real(min(guess, to_real(FAR) / 2))
    return True


cdef int take_path(Market* market, Search* search) except -1 nogil:
    """Raise the prices that the path needs, and move each row on it one column on."""
    cdef vertex_t i, row, left, col
    for i in range(search.n_settled):
        poll(i)
        col = search.settled[i]
        market.price[col] = market.price[col] + (search.reach - search.distance[col])
    col = search.end
    if col < 0:
        row, col = ~col, market.mate[~col]
        unseat_row(market, row)
        market.mate[row] = OUT
    while col >= 0:
        row = search.via[col].row
        left = market.mate[row]
        unseat_row(market, row)
        seat_row(market, row, col, search.via[col].cost)
        col = left
    return 0


cdef double spare_ends(const Market* market) noexcept nogil:
    """The vacancies and the rows that are OUT, less the free rows that will take some."""
    cdef double count = (market.first[market.n_cols] if market.first else market.n_cols)
    cdef vertex_t row
    for row in range(market.n_rows):
        count += 2 * (market.mate[row] == OUT) - 1
    return max(count, 0)


cdef int seat_by_paths(Market* market, Search* search, int64_t budget) except -1 nogil:
    """Seat the free rows, unless that is on course to cost more than `budget`.

    A search is taken to be longer in proportion as the ends at which it could stop grow fewer.
    """
    cdef int64_t start = market.meter.work, mark = start
    cdef vertex_t marked = market.n_free
    cdef double pace, ends, spare = spare_ends(market) + 1
    while market.n_free:
        if not seat_by_path(market, search, market.free[market.n_free - 1]):
            return BLOCKED
        market.n_free -= 1
        if market.meter.work - mark > budget // 25 and marked - market.n_free >= 4:
            pace = <double>(market.meter.work - mark) / (marked - market.n_free)
            ends = spare + market.n_free
            if max(pace * ends * log(ends / spare), (market.meter.work - start) / 2.0) > budget:
                return TIRED if market.n_free else SOLVED
            mark, marked = market.meter.work, market.n_free
    return SOLVED
