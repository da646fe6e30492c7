"""Public homes for public classes."""

from typing import Any


def adopt_classes(package: dict[str, Any]) -> None:
    """Make a package, given by its globals, the module of the classes that it exports.

    Pickles then name no private module, and outlive changes to the layout.
    """
    for name in package["__all__"]:
        if isinstance(package[name], type):
            package[name].__module__ = package["__name__"]
