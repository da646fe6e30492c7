"""What follows from a maximum bipartite matching."""

include "structure/blocks.pyx"
include "structure/enumeration.pyx"
include "structure/hall.pyx"
include "structure/reach.pyx"
