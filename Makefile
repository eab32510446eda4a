# make demo [FILE=photo.jpg]   shapes and restores a file
# make test [TESTS=tests/cli]  runs the tests; TESTS is any arguments of pytest
# make lint                    runs ruff, cython-lint and mypy
# Each first installs what it needs into .venv, and compiles again if a kernel or a header has changed.

PYTHON ?= python3
FILE = docs/images/design.png
TESTS =

BIN = .venv/bin
PIP = $(BIN)/python -m pip install --quiet --disable-pip-version-check
CYTHON := $(shell find adess_c -name '*.pyx' -o -name '*.pxd' -o -name '*.pxi')
HEADERS := $(shell find adess_c include -name '*.h')

.PHONY: demo test lint install clean
.NOTPARALLEL:

demo: install
	@PATH="$$PWD/$(BIN):$$PATH" sh examples/demo.sh "$(FILE)" build/demo

test: .venv/with-test
	$(BIN)/python -m pytest -q -n auto --maxprocesses 4 --dist worksteal $(TESTS)

lint: .venv/with-lint
	$(BIN)/ruff check .
	@PATH="$$PWD/$(BIN):$$PATH" cython-lint $(CYTHON) && echo "cython-lint: no findings"
	$(BIN)/mypy

install: .venv/installed

clean:
	rm -rf .venv build dist *.egg-info $(shell find adess_c -name '*.so')

.venv/created:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 10) or sys.exit("needs Python 3.10 or later: make PYTHON=...")'
	$(PYTHON) -m venv .venv
	@touch $@

.venv/installed: .venv/created pyproject.toml setup.py $(CYTHON) $(HEADERS)
	@echo "Compiling the kernels. This takes a minute or two."
	$(PIP) --editable .
	@touch $@

# An extra of pyproject.toml. The name finds the installed checkout, so nothing is compiled again.
.venv/with-%: .venv/installed
	$(PIP) 'adess-c[$*]'
	@touch $@
