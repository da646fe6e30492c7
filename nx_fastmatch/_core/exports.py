"""Public homes for public names. This imports nothing heavy."""

import ast
import os
import sys
from importlib import import_module
from typing import Any


def _adopt(member: Any, package: str) -> None:
    if isinstance(member, type) and "._" in member.__module__:
        member.__module__ = package


def adopt_classes(package: dict[str, Any]) -> None:
    """Make a package, given by its globals, the module of the classes that it exports.

    Pickles then name no private module, and outlive changes to the layout.
    """
    for name in package["__all__"]:
        _adopt(package[name], package["__name__"])


def export_lazily(package: dict[str, Any], at_once: bool = False) -> None:
    """Give a package, by its globals, the names that its stub imports, each on first use.

    Classes are adopted as by `adopt_classes`. With `at_once` the first use brings all names, and
    looking for one that the package lacks then costs no call.
    """
    own = package["__name__"]
    stub = package["__loader__"].get_data(os.path.join(package["__path__"][0], "__init__.pyi"))
    homes = {
        alias.name: f"{own}.{line.module or alias.name}"
        for line in ast.parse(stub).body
        if isinstance(line, ast.ImportFrom) and line.level == 1
        for alias in line.names
    }

    def load(name: str) -> None:
        module = import_module(homes[name])
        for other, home in homes.items():  # a result's class may never be asked for
            _adopt(getattr(sys.modules.get(home), other, None), own)
        package[name] = module if homes[name] == f"{own}.{name}" else getattr(module, name)

    def find(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {own!r} has no attribute {name!r}")
        for wanted in homes.keys() - package.keys() if at_once else [name]:
            load(wanted)
        if at_once:
            package.pop("__getattr__", None)
        return package[name]

    package.update(
        __all__=sorted(homes), __getattr__=find, __dir__=lambda: sorted({*package, *homes})
    )
