"""Compiles every Cython module, and ships include/ and rtl/ inside the package.

ADESS_CHECKED=1 makes the check build: it turns on Cython's bounds checks and every assertion.
"""

import os
from importlib.util import find_spec
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

CHECKED = os.environ.get("ADESS_CHECKED") == "1"
# gmpy2's wheel carries gmp.h. Only its structs are used, so nothing links to GMP.
GMPY2 = Path(find_spec("gmpy2").origin).parent
SHIPPED = {f"adess_c.{folder}": folder for folder in ("include", "rtl") if Path(folder).is_dir()}


# Cython's own support code is compiled once, into this module, and not into each of the others.
# Python also lists it under its last name alone, so that must be one that nobody else uses.
SUPPORT = "adess_c._base._adess_c_support"


def extension(name: str, *sources: str) -> Extension:
    folders = ["include", "adess_c/_simd", *(Path(*Path(source).parts[:2]) for source in sources)]
    return Extension(
        name,
        list(sources),
        include_dirs=["include", "adess_c", str(GMPY2)],
        depends=sorted(str(path) for folder in folders for path in Path(folder).rglob("*.h")),
        define_macros=[("ADESS_CHECKED" if CHECKED else "CYTHON_WITHOUT_ASSERTIONS", None)],
        undef_macros=["NDEBUG"] * CHECKED,
        # Without contraction, floating point gives the same results on every back end.
        extra_compile_args=["-O3", "-g0", "-Wall", "-Wextra", "-ffp-contract=off", "-fno-math-errno"],
    )


setup(
    packages=[*find_packages(include=["adess_c*"]), *SHIPPED],
    package_dir=SHIPPED,
    package_data={"": ["*.pyi", "*.json", "py.typed"], **{package: ["*.*", "*/*.*"] for package in SHIPPED}},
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
