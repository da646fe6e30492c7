"""The ``networkx.backends`` entry point. NetworkX finds its hooks and functions here by name.

It looks here for every function, so one that we lack must import nothing heavy.
"""

from .._core.exports import export_lazily
from .dispatch import can_run, convert_from_nx, convert_to_nx, should_run  # noqa: F401

export_lazily(globals(), at_once=True)  # the functions in __init__.pyi
