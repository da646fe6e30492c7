"""The weighted kernels on doubles."""


cdef extern from *:
    """
    #define FM_REAL
    """


cdef extern from "weighted/cost.h":
    ctypedef double cost_t "fm_cost"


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
include "weighted/extent.pyx"
include "weighted/plain.pyx"
include "weighted/suitor.pyx"
