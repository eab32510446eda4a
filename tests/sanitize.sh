#!/bin/sh
# Runs the kernels' tests on the check build under ASan. It builds a copy of the checkout with GCC.
# It needs a Python with Cython, setuptools and the `test` extra.  Usage: [PYTHON=...] sh tests/sanitize.sh
set -eu
python=${PYTHON:-python3}
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
cd "$(dirname "$0")/.."
git ls-files -z | xargs -0 cp --parents -t "$copy"
cd "$copy"

ADESS_CHECKED=1 CC=gcc CPPFLAGS=-fsanitize=address LDFLAGS=-fsanitize=address "$python" setup.py -q build_ext -i

# Python's own allocator would hide overruns from ASan, and Python frees little when it ends.
LD_PRELOAD=$(gcc -print-file-name=libasan.so) PYTHONMALLOC=malloc ASAN_OPTIONS=detect_leaks=0 \
    "$python" -m pytest -q --capture=sys -m "not tools" tests/blob tests/codec tests/modes tests/vectors \
    tests/link/test_ccdm.py tests/link/test_ldpc.py tests/link/test_pas.py
