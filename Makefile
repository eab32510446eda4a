# make demo [FILE=photo.jpg]   shapes and restores a file
# make test [TESTS=tests/cli]  runs the tests that need only Python and a C compiler; TESTS goes to pytest
# make test-tools              runs the others; those whose tool is missing skip. .ci/run lists the tools.
# make lint                    runs ruff, cython-lint, mypy and import-linter
# Each first installs what it needs into .venv, and compiles again if a kernel or a header has changed.

PYTHON ?= python3
FILE = docs/images/design.png
TESTS =

BIN = .venv/bin
PIP = $(BIN)/python -m pip install --quiet --disable-pip-version-check
PYTEST = $(BIN)/python -m pytest -q -n auto --maxprocesses 4 --dist worksteal
CYTHON := $(shell find adess_c -name '*.pyx' -o -name '*.pxd' -o -name '*.pxi')
HEADERS := $(shell find adess_c include -name '*.h')

.PHONY: demo test test-tools lint install clean
.NOTPARALLEL:

demo: install
	@PATH="$$PWD/$(BIN):$$PATH" sh examples/demo.sh "$(FILE)" build/demo

test: .venv/with-test
	$(PYTEST) -m "not tools" $(TESTS)

test-tools: .venv/with-test .venv/with-peers .venv/with-fuzz .venv/with-rtl
	$(PYTEST) -m tools $(TESTS)

lint: .venv/with-lint
	$(BIN)/ruff check .
	@PATH="$$PWD/$(BIN):$$PATH" cython-lint $(CYTHON) && echo "cython-lint: no findings"
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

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
