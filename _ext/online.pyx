"""Online matching: the engine, and the preprocessing of its plans."""

include "online/colouring.pyx"
include "online/engine.pyx"
include "online/flow.pyx"
include "online/rounding.pyx"
