"""The benchmark command: every answer is checked, and every ratio comes from one run."""

import argparse
import os
import platform

import networkx as nx
import numpy as np
import scipy

from . import (
    approximate,
    assignment,
    cliffs,
    default,
    dispatch,
    distributed,
    draws,
    exact,
    general,
    interrupts,
    online,
    pairing,
    quality,
    scale,
    solvers,
    structure,
)
from .chart import draw_chart
from .tables import Table, write_pages

PARTS = {
    part.__name__: part
    for part in (
        exact.suite,
        exact.real,
        default.families,
        default.resume,
        cliffs.rules,
        cliffs.early,
        dispatch.networkx,
        dispatch.views,
        dispatch.small,
        approximate.heuristics,
        approximate.threads,
        quality.quality,
        quality.papers,
        assignment.lap,
        assignment.lap_others,
        assignment.sparse_lap,
        assignment.seats,
        assignment.full_matching,
        assignment.lap_growth,
        pairing.pairing,
        pairing.pairing_others,
        pairing.nx_pairing,
        pairing.pairing_growth,
        draws.shuffle,
        draws.enumeration,
        general.blossom,
        general.unweighted,
        solvers.solvers,
        structure.dmperm,
        structure.assign,
        online.ratios,
        online.arrivals,
        scale.growth,
        scale.offsets,
        distributed.parquet,
        interrupts.interrupts,
    )
}

parser = argparse.ArgumentParser(
    prog="python -m benchmarks",
    description=__doc__,
    epilog="parts:\n" + "\n".join(f"  {name:16}{part.__doc__}" for name, part in PARTS.items()),
    formatter_class=argparse.RawDescriptionHelpFormatter,
)
parser.add_argument("parts", nargs="*", metavar="part", help="what to run; by default, all")
parser.add_argument("--write", action="store_true", help="put the figures into the manual")
arguments = parser.parse_args()
names, Table.is_writing = arguments.parts or list(PARTS), arguments.write
if unknown := [name for name in names if name not in PARTS]:
    parser.error(f"unknown part {unknown[0]!r}; choose from {', '.join(PARTS)}")
print(
    f"{os.cpu_count()} cores, Python {platform.python_version()}, NetworkX {nx.__version__}, "
    f"NumPy {np.__version__}, SciPy {scipy.__version__}"
)
for name in names:
    PARTS[name]()
    if arguments.write:
        write_pages()
if arguments.write and {"networkx", "suite"} & set(names):
    draw_chart()
