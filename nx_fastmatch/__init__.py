"""Fast graph matching, as a NetworkX backend and on SciPy sparse arrays."""

from importlib.util import find_spec as _find_spec

if _find_spec(f"{__name__}._kernels.patterns") is None:
    raise ImportError(
        f"the compiled kernels are missing from {__path__[0]}, which looks like an unbuilt "
        "checkout. Run 'python -m pip install -e .' in the checkout to build them, or start "
        "Python in another folder to use an installed copy."
    )

from . import generators, online, sparse
from ._core.exports import adopt_classes as _adopt_classes
from ._graphs.matching import approximate_matching, maximum_matching
from ._graphs.structure import (
    Decomposition,
    EdgeClasses,
    Part,
    classify_edges,
    dulmage_mendelsohn,
    gallai_edmonds,
    hall_violator,
)
from ._solvers.gallai_edmonds import GallaiEdmonds
from ._tables.assign import assign

__version__ = "0.1.0"

__all__ = [
    "Decomposition",
    "EdgeClasses",
    "GallaiEdmonds",
    "Part",
    "approximate_matching",
    "assign",
    "classify_edges",
    "dulmage_mendelsohn",
    "gallai_edmonds",
    "generators",
    "hall_violator",
    "maximum_matching",
    "online",
    "sparse",
]
_adopt_classes(globals())
