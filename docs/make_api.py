"""Print the API reference, from the docstrings: ``python docs/make_api.py > docs/api.md``.

Any warning about a docstring is an error.
"""

import inspect
import re
import warnings
from collections.abc import Iterator
from importlib import import_module
from typing import Any

from numpydoc.docscrape import NumpyDocString
from numpydoc.validate import validate

PACKAGES = [f"nx_fastmatch{name}" for name in ("", ".sparse", ".online", ".dask", ".generators")]
FIELDS = "Parameters", "Attributes", "Returns", "Raises"
# numpydoc's checks of structure: sections, a one-line summary, parameters and the result.
CHECKS = {"GL06", "GL07", "GL08", "SS01", "SS03", "SS06", "PR01", "PR02", "PR03", "PR10", "RT01"}


def _markdown(lines: list[str], indent: str = "") -> str:
    return "\n".join(indent + line if line else "" for line in lines).replace("``", "`")


def _parameters(member: Any) -> list[inspect.Parameter]:
    parameters = inspect.signature(member).parameters.values()
    return [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]


def _is_result(member: Any) -> bool:
    """Whether this is a class that users receive but do not call."""
    return hasattr(member, "_fields") or hasattr(member, "__dataclass_fields__")


def _check(path: str, member: Any) -> None:
    checks, text = CHECKS, inspect.getdoc(member) or ""
    # A short docstring may name the parameters in its prose instead.
    if _is_result(member) or (
        "---" not in text
        and all(re.search(rf"`[^`]*\b{p.name}\b[^`]*`", text) for p in _parameters(member))
    ):
        checks = checks - {"PR01", "RT01"}
    for code, message in validate(path)["errors"]:
        if code in checks:
            warnings.warn(f"{path}: {message}", stacklevel=1)


def _body(member: Any) -> Iterator[str]:
    doc = NumpyDocString(inspect.getdoc(member))
    yield _markdown(doc["Summary"])
    yield _markdown(doc["Extended Summary"])
    for section in FIELDS:
        items = []
        for name, kind, lines in doc[section]:
            head = f"`{name}` ({kind})" if name and kind else f"`{name or kind}`"
            items.append(f"- {head}:\n{_markdown(lines, '  ')}" if lines else f"- {head}")
        if items:
            yield f"**{section}**\n\n" + "\n".join(items)
    yield _markdown(doc["Notes"])


def _entry(path: str, member: Any, heading: str = "###") -> Iterator[str]:
    name = path.replace("nx_fastmatch", "fm")
    yield f"{heading} `{name}`"
    if callable(member):
        _check(path, member)
        if not _is_result(member):
            yield f"`{name.rpartition('.')[2]}{inspect.Signature(_parameters(member))}`"
    yield from _body(member)
    if inspect.isclass(member):
        for key in dir(member):
            inner = inspect.getattr_static(member, key)
            is_field = key in getattr(member, "_fields", ())
            if not (key.startswith("_") or is_field or hasattr(tuple, key)):
                yield from _entry(f"{path}.{key}", inner, "####")


def page() -> Iterator[str]:
    """The paragraphs of the reference."""
    yield "# API reference"
    yield (
        "With `import nx_fastmatch as fm`; `fm.dask` needs `import nx_fastmatch.dask` as well. Only"
        " the names\nhere are supported. Result classes are for reading and pickling, not for"
        " calling.\n`python docs/make_api.py > docs/api.md` builds this page from the docstrings."
    )
    for package in map(import_module, PACKAGES):
        yield f"## `{package.__name__}`"
        yield from _body(package)
        members = {name: getattr(package, name) for name in package.__all__}
        for name in sorted(members, key=lambda name: (inspect.isclass(members[name]), name)):
            member = members[name]
            if getattr(member, "__module__", "").startswith(package.__name__):
                yield from _entry(f"{package.__name__}.{name}", member)


if __name__ == "__main__":
    warnings.simplefilter("error", UserWarning)
    print("\n\n".join(filter(None, page())))
