"""The auction: push-relabel with capped labels and no global relabelling, so no transpose."""

from bits cimport append_word, new_bits, set_bit, words_for
from core cimport (
    NONE, Mates, Meter, allocate, csr_of, list_free, mates_of, new_meter, new_vertices, vertex_t,
)
from libc.stdint cimport int64_t, uint8_t, uint64_t
from pushes cimport Bidders, push_round, restore_row_mates


cdef void sort_queue(Bidders* bidders, uint64_t* bits) noexcept nogil:
    """Order a long queue, so that the round reads the pattern from front to back."""
    cdef int64_t i, n_words = words_for(bidders.graph.n_rows)
    if bidders.size < n_words // 4 or n_words < 1024:
        return
    for i in range(bidders.size):
        set_bit(bits, bidders.queue[i])
    bidders.size = 0
    for i in range(n_words):
        bidders.size = append_word(bits[i], i, bidders.queue, bidders.size)
        bits[i] = 0


def auction(problem, uint8_t cap, vertex_t enough, int64_t budget):
    """Push until at most `enough` rows are in play, or `budget` work is done."""
    cdef list workspace = []
    cdef Mates mates = mates_of(problem)
    cdef Meter meter = new_meter()
    cdef Bidders bidders
    bidders.graph = csr_of(problem.pattern)
    bidders.col_mate = mates.col
    bidders.queue = new_vertices(workspace, <int64_t>bidders.graph.n_rows + 1)
    bidders.cap = cap
    bidders.tie_mask = 0
    cdef uint8_t* label = <uint8_t*>allocate(workspace, bidders.graph.n_cols, 1)
    cdef uint64_t* bits = new_bits(workspace, words_for(bidders.graph.n_rows))
    cdef vertex_t col
    with nogil:
        for col in range(bidders.graph.n_cols):
            label[col] = mates.col[col] != NONE
        bidders.size = list_free(&bidders.graph, mates.row, bidders.queue)
        while bidders.size > enough and meter.work < budget:
            push_round(&bidders, label, &meter)
            sort_queue(&bidders, bits)
        restore_row_mates(&bidders.graph, mates)
