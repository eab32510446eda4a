"""Compiles every Cython module, and ships include/ inside the package.

ADESS_CHECKED=1 turns Cython's bounds checks back on.
"""

import os
from importlib.util import find_spec
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

CHECKED = os.environ.get("ADESS_CHECKED") == "1"
# gmpy2's wheel carries gmp.h. Only its structs are used, so nothing links to GMP.
GMPY2 = Path(find_spec("gmpy2").origin).parent
HEADERS = sorted(str(path) for top in ("include", "adess_c") for path in Path(top).rglob("*.h"))


# Cython's own support code is compiled once, into this module, and not into each of the others.
# Python also lists it under its last name alone, so that must be one that nobody else uses.
SUPPORT = "adess_c.kernels._adess_c_support"


def extension(name: str, *sources: str) -> Extension:
    return Extension(
        name,
        list(sources),
        include_dirs=["include", "adess_c/kernels", str(GMPY2)],
        depends=HEADERS,
        # Without contraction, floating point gives the same results on every back end.
        extra_compile_args=["-O3", "-g0", "-Wall", "-Wextra", "-ffp-contract=off", "-fno-math-errno"],
    )


setup(
    packages=[*find_packages(include=["adess_c*"]), "adess_c.include"],
    package_dir={"adess_c.include": "include"},
    package_data={"": ["*.pyi", "*.json", "py.typed"], "adess_c.include": ["*.h"]},
    include_package_data=False,
    options={"build_ext": {"parallel": os.cpu_count()}},
    ext_modules=cythonize(
        [
            *(
                extension(".".join(pyx.with_suffix("").parts), str(pyx))
                for pyx in sorted(Path("adess_c").rglob("*.pyx"))
            ),
            extension(SUPPORT),
        ],
        shared_utility_qualified_name=SUPPORT,
        build_dir="build/checked" if CHECKED else "build/cython",
        include_path=[str(GMPY2.parent)],
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
        },
    ),
)
