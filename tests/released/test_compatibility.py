"""Programs written against a release keep working, and what they stored still opens."""

import json
import pickle

import pytest

from .record import HERE, PACKAGES, contents, dispatched, surface

RELEASES = sorted(path.parent for path in HERE.glob("*/surface.json"))
PICKLES = sorted(HERE.glob("*/*.pickle"))


def breaks(old, new):
    """Why a call that fits the parameters `old` might not fit `new`, or mean something else."""
    positional = [p for p in old if "POSITIONAL" in p[1]]
    faults = [f"{p[0]} changed" for p in old if p not in new]
    if new[: len(positional)] != positional:
        faults.append("the order changed")
    added = [p for p in new if p not in old and not p[1].startswith("VAR")]
    return faults + [f"{name} is required" for name, _, default in added if default is None]


def test_the_comparison_sees_breaks():
    a, b = ["a", "POSITIONAL_OR_KEYWORD", None], ["b", "POSITIONAL_OR_KEYWORD", "1"]
    assert not breaks([a], [a, b])
    for new in [a], [b, a], [a, [*b[:2], "2"]], [a, b, ["c", "KEYWORD_ONLY", None]]:
        assert breaks([a, b], new)


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_names_parameters_and_defaults(release):
    pytest.importorskip("dask.dataframe")
    now = dispatched()
    for package in PACKAGES:
        now |= surface(package)
    for path, old in json.loads((release / "surface.json").read_text()).items():
        assert now[path].get("tuple") == old.get("tuple"), path
        assert not breaks(old.get("parameters", []), now[path].get("parameters", [])), path


@pytest.mark.parametrize("path", PICKLES, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_stored_results_open_whole(path):
    if path.stem.startswith("dask"):
        pytest.importorskip("dask.dataframe")
    then = json.loads((path.parent / "results.json").read_text())[path.stem]
    now = json.loads(json.dumps(contents(pickle.loads(path.read_bytes()))))
    assert {name: now[name] for name in then} == then
