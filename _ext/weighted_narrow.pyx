"""The weighted kernels on 64-bit integers."""


cdef extern from *:
    """
    #define FM_NARROW
    """


cdef extern from "weighted/cost.h":
    ctypedef long long cost_t "fm_cost"


include "weighted/for_assignment.pxi"
include "weighted/for_pairing.pxi"
