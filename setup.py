"""Build each ``_ext/FAMILY.pyx`` as ``nx_fastmatch._kernels.FAMILY``.

A family's kernels share one module, because most of a small module's build is Cython's boilerplate.
FASTMATCH_CHECKED=1 adds bounds checks and sanitizers; ``.ci/checked`` shows how to run the result.
"""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

JOBS = os.cpu_count() or 1
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]

if os.environ.get("FASTMATCH_CHECKED") == "1":
    compile_args, link_args = ["-O1", "-g1", "-fno-wrapv", "-DFM_CHECKED", *SANITIZERS], SANITIZERS
else:
    compile_args, link_args = [] if sys.platform == "win32" else ["-O3", "-g0"], []

# Without a 128-bit integer of the compiler's own, a C++ struct stands in for it.
LACKS_WIDE = sys.platform == "win32" or sys.maxsize < 2**32 or "FASTMATCH_PORTABLE" in os.environ

extensions = [
    Extension(
        f"nx_fastmatch._kernels.{source.stem}",
        [source.as_posix()],
        include_dirs=["_ext"],
        depends=[path.as_posix() for path in Path("_ext").glob(f"{source.stem.split('_')[0]}/*.h")],
        language="c++" if LACKS_WIDE and source.stem == "weighted_wide" else "c",
        extra_compile_args=compile_args,
        extra_link_args=link_args,
    )
    for source in sorted(Path("_ext").glob("*.pyx"))
]

if __name__ == "__main__":  # Cython's worker processes may import this file
    setup(
        ext_modules=cythonize(
            extensions,
            build_dir="build/cython",
            include_path=["_ext", "."],
            nthreads=JOBS,
            compiler_directives={
                "language_level": 3,
                "cdivision": True,
                "auto_pickle": False,
                "binding": False,
            },
        ),
        options={"build_ext": {"parallel": JOBS}},
    )
