"""Checking, transposing and combining patterns."""

include "patterns/combine.pyx"
include "patterns/offsets.pyx"
include "patterns/transpose.pyx"
