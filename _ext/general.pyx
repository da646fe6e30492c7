"""Maximum matching in graphs that need not be bipartite."""

include "general/blossom.pyx"
include "general/leaves_first.pyx"
include "general/peel.pyx"
include "general/bound.pyx"
