import re
import shutil
from pathlib import Path

import pytest

import nx_fastmatch as fm

from .support import ROOT, run_python


def test_importing_networkx_loads_only_our_metadata(tmp_path):
    script = """
import sys, networkx
print([name for name in sys.modules if name.startswith(("_nx_fastmatch", "nx_fastmatch", "numpy"))])
"""
    assert run_python("-c", script, cwd=tmp_path).strip() == "['_nx_fastmatch']"


def test_an_unbuilt_checkout_says_how_to_build(tmp_path):
    ignore = shutil.ignore_patterns("*.so", "*.pyd")
    shutil.copytree(Path(fm.__file__).parent, tmp_path / "nx_fastmatch", ignore=ignore)
    script = """
try:
    import nx_fastmatch
except ImportError as error:
    print(error)
"""
    assert "pip install" in run_python("-S", "-c", script, cwd=tmp_path)


def test_type_information_is_installed():
    package = Path(fm.__file__).parent
    assert (package / "py.typed").exists()
    for source in (ROOT / "_ext").glob("*.pyx"):
        assert (package / "_kernels" / f"{source.stem}.pyi").exists()


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=str)
def test_snippets_run_and_links_resolve(page):
    text = page.read_text(encoding="utf-8")
    namespace = {}
    for snippet in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(snippet, namespace)
    for link in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / link).exists()


def test_quickstart(tmp_path):
    output = run_python(str(ROOT / "examples" / "quickstart.py"), "2000", cwd=tmp_path)
    assert "14 pairs" in output
    assert "times faster" in output
