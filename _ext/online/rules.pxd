# One arrival's decision, by each rule of Borodin, Karavasilis and Pankratov 2019.
#
# The paper turns a column of capacity c into c copies. The rules without a plan decide as they
# would on those copies, but only count them.

from common.core cimport NONE, offset_t, vertex_t
from common.draws cimport draw, draw_below, draw_fraction, scramble, stream_of
from libc.math cimport expm1, log1p
from libc.stdint cimport UINT32_MAX, UINT64_MAX, uint8_t, uint32_t, uint64_t

cdef enum:
    # The values of `nx_fastmatch.online._methods.Rule`.
    FIRST
    RANKING
    MIN_DEGREE
    KARP_SIPSER
    TURNS
    CORRELATED
    LISTS


cdef struct Plan:
    # Type t has the copies first_copy[t]:first_copy[t + 1]. Copy k may be sent to the slots
    # slots[indptr[k]:indptr[k + 1]], and slot s is a copy of the column owner[s].
    const offset_t* first_copy
    const offset_t* indptr
    const vertex_t* slots
    const double* weights
    const vertex_t* owner
    uint8_t* visits  # arrivals of each copy, counted up to two
    uint8_t* is_taken  # of each slot, by the bare algorithm, which never sees the greedy choices


cdef struct State:
    int rule
    bint greedy
    uint64_t seed
    uint64_t stream
    uint32_t* key  # a column's category, rank or degree; UINT32_MAX once it is full
    vertex_t* left  # a column's free copies; NULL if all capacities are 1
    const vertex_t* used  # for a later pass, two bounds a column: see `category`; or NULL
    uint8_t* is_seen  # all zero between arrivals
    vertex_t* distinct
    Plan plan


cdef inline vertex_t copies_left(const State* state, vertex_t col) noexcept nogil:
    return state.left[col] if state.left else 1


cdef inline uint32_t least_of(uint64_t word, vertex_t count, uint32_t low) noexcept nogil:
    """The least of `count` uniform draws from [low, UINT32_MAX), made from one random word."""
    cdef uint64_t share = word >> 32
    if count > 1:
        share = <uint64_t>(-expm1(log1p(share / -4294967296.0) / count) * 4294967296.0)
    return low + <uint32_t>((share * (UINT32_MAX - low)) >> 32)


cdef inline uint32_t category(const State* state, vertex_t col) noexcept nogil:
    """Of the best free copy: 0 if no earlier pass used it, 2 if the first did, otherwise 1."""
    cdef const vertex_t* used = state.used + 2 * <offset_t>col
    cdef vertex_t left = copies_left(state, col)
    return (left <= used[0]) + (left <= used[1])


cdef inline void renew_key(State* state, vertex_t col) noexcept nogil:
    """Make the key that of the column's best free copy."""
    cdef vertex_t left = copies_left(state, col)
    if left == 0:
        state.key[col] = UINT32_MAX
    elif state.rule == RANKING:
        state.key[col] = least_of(
            stream_of(state.seed, <uint64_t>left << 32 | <uint64_t>col), left, state.key[col]
        )
    elif state.used:
        state.key[col] = category(state, col)


cdef inline vertex_t take(State* state, vertex_t col) noexcept nogil:
    if col == NONE:
        return NONE
    if state.left:
        state.left[col] -= 1
        renew_key(state, col)
    else:
        state.key[col] = UINT32_MAX
    return col


cdef inline uint64_t bid(uint32_t key, vertex_t col) noexcept nogil:
    """The lowest bid wins, so equal keys go by column."""
    return <uint64_t>key << 32 | <uint64_t>col


cdef inline vertex_t winner(uint64_t best) noexcept nogil:
    return NONE if best >> 32 == UINT32_MAX else <vertex_t>(best & UINT32_MAX)


cdef inline vertex_t lowest_key(
    const State* state, const vertex_t* cols, offset_t count
) noexcept nogil:
    cdef uint64_t best = UINT64_MAX
    cdef offset_t i
    for i in range(count):
        best = min(best, bid(state.key[cols[i]], cols[i]))
    return winner(best)


cdef inline offset_t drop_repeats(
    State* state, const vertex_t* cols, offset_t count
) noexcept nogil:
    """Write each column once to `state.distinct`, and count them."""
    cdef offset_t i, kept = 0
    for i in range(count):
        state.distinct[kept] = cols[i]
        kept += not state.is_seen[cols[i]]
        state.is_seen[cols[i]] = True
    for i in range(kept):
        state.is_seen[state.distinct[i]] = False
    return kept


cdef inline bint may_repeat(const vertex_t* cols, offset_t count) noexcept nogil:
    """Rising rows, and short ones without repeats, are spared the misses of `drop_repeats`."""
    cdef offset_t i, j
    cdef bint found = False
    for i in range(1, count):
        found |= cols[i] <= cols[i - 1]
    if not found or count > 8:
        return found
    found = False
    for i in range(1, count):
        for j in range(i):
            found |= cols[i] == cols[j]
    return found


cdef inline uint32_t raise_degree(State* state, vertex_t col) noexcept nogil:
    state.key[col] += state.key[col] < UINT32_MAX - 1
    return state.key[col]


cdef inline vertex_t by_degree(State* state, const vertex_t* cols, offset_t count) noexcept nogil:
    """Algorithms 12 and 13."""
    cdef uint64_t word, best = UINT64_MAX
    cdef uint32_t key, lot
    cdef offset_t i
    if may_repeat(cols, count):
        count = drop_repeats(state, cols, count)
        cols = state.distinct
    if state.rule == MIN_DEGREE:
        for i in range(count):
            best = min(best, bid(raise_degree(state, cols[i]), cols[i]))
        return winner(best)
    word = draw(&state.stream)
    for i in range(count):
        key = raise_degree(state, cols[i])
        lot = least_of(scramble(word + cols[i]), copies_left(state, cols[i]), 1)
        # Degree one bids 0 and a full column UINT32_MAX; masks, as branches would be coin flips.
        lot = (lot & -<uint32_t>(key != 1)) | -<uint32_t>(key == UINT32_MAX)
        best = min(best, bid(lot, cols[i]))
    return winner(best)


cdef inline vertex_t if_open(const Plan* plan, vertex_t slot) noexcept nogil:
    return NONE if slot == NONE or plan.is_taken[slot] else slot


cdef inline vertex_t by_turns(Plan* plan, offset_t copy) noexcept nogil:
    """Algorithm 4: the blue slot on the first arrival, and the red on the second."""
    if plan.visits[copy] == 2:
        return NONE
    plan.visits[copy] += 1
    return if_open(plan, plan.slots[plan.indptr[copy] + plan.visits[copy] - 1])


cdef inline vertex_t slot_at(const Plan* plan, offset_t copy, double point) noexcept nogil:
    """The slot whose interval holds `point`. The dummy has all that follows the last."""
    cdef offset_t edge
    for edge in range(plan.indptr[copy], plan.indptr[copy + 1]):
        point -= plan.weights[edge]
        if point < 0:
            return plan.slots[edge]
    return NONE


cdef inline vertex_t by_correlation(const Plan* plan, offset_t copy, double point) noexcept nogil:
    """Algorithm 8. The second partition is the first, turned by its leading interval."""
    cdef vertex_t slot = if_open(plan, slot_at(plan, copy, point))
    if slot != NONE or plan.indptr[copy] == plan.indptr[copy + 1]:
        return slot
    point += plan.weights[plan.indptr[copy]]
    return if_open(plan, slot_at(plan, copy, point - (point >= 1)))


cdef inline vertex_t by_list(const Plan* plan, offset_t copy, double point) noexcept nogil:
    """Algorithm 9, for lists that are drawn by weight without replacement.

    The first open slot of such a list is distributed as one draw among the open slots.
    """
    cdef offset_t edge
    cdef double total = 0
    cdef vertex_t slot = NONE
    for edge in range(plan.indptr[copy], plan.indptr[copy + 1]):
        total += 0 if plan.is_taken[plan.slots[edge]] else plan.weights[edge]
    point *= total
    for edge in range(plan.indptr[copy], plan.indptr[copy + 1]):
        if point >= 0 and not plan.is_taken[plan.slots[edge]]:
            slot = plan.slots[edge]
            point -= plan.weights[edge]
    return slot


cdef inline vertex_t suggestion(State* state, vertex_t row) noexcept nogil:
    """The column that the bare algorithm gives to an arrival of this type."""
    cdef Plan* plan = &state.plan
    cdef offset_t copy = plan.first_copy[row], rate = plan.first_copy[row + 1] - copy
    cdef vertex_t slot
    if rate == 0:
        return NONE
    if rate > 1:
        copy += draw_below(&state.stream, <uint32_t>rate)
    if state.rule == TURNS:
        slot = by_turns(plan, copy)
    elif state.rule == CORRELATED:
        slot = by_correlation(plan, copy, draw_fraction(&state.stream))
    else:
        slot = by_list(plan, copy, draw_fraction(&state.stream))
    if slot == NONE:
        return NONE
    plan.is_taken[slot] = True
    return plan.owner[slot]


cdef inline vertex_t decide(
    State* state, vertex_t row, const vertex_t* cols, offset_t count
) noexcept nogil:
    """Match an arrival for good. Only the rules with a plan look at its type, `row`."""
    cdef vertex_t col
    if state.rule <= RANKING:
        col = lowest_key(state, cols, count)
    elif state.rule <= KARP_SIPSER:
        col = by_degree(state, cols, count)
    else:
        col = suggestion(state, row)
        if state.greedy and (col == NONE or state.key[col] == UINT32_MAX):  # Section 2.4
            col = lowest_key(state, cols, count)
    return take(state, col)
