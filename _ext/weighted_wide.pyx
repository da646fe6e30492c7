"""The weighted kernels on 128-bit integers."""


cdef extern from *:
    """
    #define FM_WIDE
    """


cdef extern from "weighted/cost.h":
    ctypedef long long cost_t "fm_cost"


include "weighted/for_assignment.pxi"
include "weighted/for_pairing.pxi"
include "weighted/suitor.pyx"
