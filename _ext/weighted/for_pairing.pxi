# The files of the weighted blossom solver, which needs integers.

include "weighted/chains.pyx"
include "weighted/nest.pyx"
include "weighted/trees.pyx"
include "weighted/pricing.pyx"
include "weighted/pairing.pyx"
