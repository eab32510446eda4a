import subprocess
from pathlib import Path
from typing import NamedTuple

import pytest
from runtime.toolchains import STRICT, need

from adess_c.cli import main

ROOT = Path(__file__).parents[2]


class Result(NamedTuple):
    status: int
    out: str
    err: str


class Command:
    """Runs `adess` in this process."""

    def __init__(self, capture):
        self._capture = capture

    def __call__(self, *arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Result(status, *self._capture.readouterr())

    def ok(self, *arguments):
        status, out, err = self(*arguments)
        assert (status, err) == (0, "")
        return out

    def error(self, *arguments, status=1):
        """The one line that a refused command prints."""
        result = self(*arguments)
        assert (result.status, result.err.count("\n")) == (status, 1), result
        return result.err


@pytest.fixture
def adess(capsys, tmp_path, monkeypatch):
    """The command, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return Command(capsys)


@pytest.fixture
def blob():
    """8-ASK, 72 bits in 48 amplitudes."""
    return ROOT / "fixtures" / "table-ess48.adess"


@pytest.fixture(params=sorted((ROOT / "fixtures").glob("*.adess")), ids=lambda path: path.stem)
def each_blob(request):
    return request.param


@pytest.fixture(scope="session")
def compile_c():
    """Compiles sources against the runtime, with every warning an error."""

    def run(program, *sources, compiler="cc", flags=("-std=c99",)):
        need(compiler)
        subprocess.run([compiler, *flags, *STRICT, *sources, "-o", program], check=True)
        return Path(program).absolute()

    return run


@pytest.fixture(scope="session")
def adess_exec(compile_c, tmp_path_factory):
    return compile_c(tmp_path_factory.mktemp("exec") / "adess_exec", ROOT / "examples/exec/adess_exec.c")
