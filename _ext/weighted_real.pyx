"""The weighted kernels on doubles."""


cdef extern from *:
    """
    #define FM_REAL
    """


cdef extern from "weighted/cost.h":
    ctypedef double cost_t "fm_cost"


include "weighted/for_assignment.pxi"
include "weighted/extent.pyx"
include "weighted/plain.pyx"
include "weighted/suitor.pyx"
