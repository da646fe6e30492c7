"""Checking, transposing and combining patterns."""

include "patterns/checks.pyx"
include "patterns/combine.pyx"
include "patterns/shuffle.pyx"
include "patterns/transpose.pyx"
include "patterns/valued.pyx"
include "patterns/locality.pyx"
