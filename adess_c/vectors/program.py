"""Running golden cases through another implementation. docs/vectors.md specifies the line protocol."""

import os
import select
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from .._base.checks import quote
from .._io.text import naming
from ..errors import AdessError
from ..shaper import Shaper
from .cases import Case, Mode, first_difference

MAX_ANSWER_BYTES = 1 << 20


class _Exchange(NamedTuple):
    case: Case
    verb: str
    operand: str
    answer: list[str]


def _exchanges(shaper: Shaper, cases: Sequence[Case]) -> Iterator[_Exchange]:
    own = current = Mode.of(shaper)
    for case in cases:
        if (mode := case.mode or own) != current:
            yield _Exchange(case, "mode", " ".join(map(str, mode)), ["ok"])
            current = mode
        symbols, bits = [str(symbol) for symbol in case.symbols(shaper)], case.packed_bits(shaper).hex()
        if case.index is None:
            yield _Exchange(case, "decode", " ".join(symbols), ["invalid", str(case.reason)])
        else:
            yield _Exchange(case, "encode", bits, ["ok", *symbols])
            yield _Exchange(case, "decode", " ".join(symbols), ["ok", *bits.split()])


class _Answers:
    """The lines of a program that may hang, die or print without end."""

    def __init__(self, descriptor: int, timeout: float) -> None:
        self._descriptor, self._timeout, self._held = descriptor, timeout, b""

    def next(self) -> str | None:
        """The next line that is neither blank nor a comment; None once the output is closed."""
        deadline = time.monotonic() + self._timeout
        while True:
            while b"\n" in self._held:
                line, _, self._held = self._held.partition(b"\n")
                if line.strip() and not line.lstrip().startswith(b"#"):
                    return line.decode("utf-8", "replace").strip()
            if len(self._held) > MAX_ANSWER_BYTES:
                raise AdessError(f"the program wrote a line of over {MAX_ANSWER_BYTES:,} bytes")
            left = deadline - time.monotonic()
            if left <= 0 or not select.select([self._descriptor], [], [], left)[0]:
                raise AdessError(f"the program neither answered nor ended within {self._timeout:g} s")
            data = os.read(self._descriptor, 1 << 16)
            if not data and not self._held:
                return None
            self._held += data or b"\n"


def _check(exchange: _Exchange, line: str) -> None:
    words, expected = line.lower().split(), exchange.answer
    if words == expected or words == ["invalid"] == expected[:1]:  # the reason is optional
        return
    if exchange.verb == "encode" and words[:1] == ["ok"] and all(word.isdigit() for word in words[1:]):
        raise AdessError(f"the program gives {first_difference([w[:20] for w in words[1:]], expected[1:])}")
    raise AdessError(f"the program answers {quote(line)}, expected {quote(' '.join(expected))}")


def _ending(process: "subprocess.Popen[bytes]", timeout: float) -> str:
    try:
        status = process.wait(timeout)
    except subprocess.TimeoutExpired:
        return "closed its output"
    return f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"


def verify_program(shaper: Shaper, cases: Sequence[Case], command: str, timeout: float = 10) -> None:
    """Run a shell command once, with every request on its standard input, and check its answers.

    The requests come from a file, so a program that buffers its output cannot deadlock with us.
    """
    with tempfile.TemporaryFile() as requests:
        requests.writelines(f"{one.verb} {one.operand}\n".encode() for one in _exchanges(shaper, cases))
        requests.seek(0)
        process = subprocess.Popen(
            command, shell=True, stdin=requests, stdout=subprocess.PIPE, start_new_session=True
        )
    with process:
        assert process.stdout is not None
        answers = _Answers(process.stdout.fileno(), timeout)
        try:
            for exchange in _exchanges(shaper, cases):
                with naming(f"{exchange.case}, {exchange.verb}"):
                    line = answers.next()
                    if line is None:
                        raise AdessError(f"the program {_ending(process, timeout)} before it answered")
                    _check(exchange, line)
            with naming("after the last case"):
                if (line := answers.next()) is not None:
                    raise AdessError(f"the program went on with {quote(line)}")
                ending = _ending(process, timeout)
                if process.returncode != 0:
                    raise AdessError(f"the program {ending}, but should exit with status 0")
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)  # the shell, and whatever it started
