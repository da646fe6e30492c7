"""Warnings for input that has a result, but perhaps not the one that was meant."""

import inspect
import warnings


def warn(message: str) -> None:
    """Warn at the line that called into the package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("nx_fastmatch."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
