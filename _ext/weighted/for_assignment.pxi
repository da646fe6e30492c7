# The files of the assignment solver, which every arithmetic has.

include "weighted/arena.pyx"
include "weighted/costs.pyx"
include "weighted/heap.pyx"
include "weighted/market.pyx"
include "weighted/dense.pyx"
include "weighted/paths.pyx"
include "weighted/shortlists.pyx"
include "weighted/bids.pyx"
include "weighted/mend.pyx"
include "weighted/assignment.pyx"
