"""Between Python objects and vertex numbers. These kernels hold the GIL where they must."""

include "labels/adjacency.pyx"
include "labels/choices.pyx"
include "labels/integer_pairs.pyx"
include "labels/node_table.pyx"
include "labels/sides.pyx"
include "labels/small.pyx"
include "labels/weights.pyx"
