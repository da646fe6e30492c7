"""The weighted kernels on 64-bit integers."""


cdef extern from *:
    """
    #define FM_NARROW
    """


cdef extern from "weighted/cost.h":
    ctypedef long long cost_t "fm_cost"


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
include "weighted/chains.pyx"
include "weighted/nest.pyx"
include "weighted/trees.pyx"
include "weighted/pricing.pyx"
include "weighted/pairing.pyx"
