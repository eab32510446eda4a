"""The command as a process: pipes, terminals, signals, full disks and little memory."""

import fcntl
import os
import pty
import resource
import shlex
import signal
import struct
import subprocess
import sys
import termios
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

import adess_c

ADESS = [sys.executable, "-m", "adess_c"]
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and address-space limits")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, blob):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(Path(adess_c.__file__).parents[1]))
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")  # each thread reserves address space
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    Path("s.adess").write_bytes(blob.read_bytes())
    Path("out").write_bytes(b"old")


def shell(line, data=b"", limit=None):
    def restrict():
        resource.setrlimit(limit[0], (limit[1], limit[1]))

    script = f'adess() {{ {shlex.join(ADESS)} "$@"; }}; {line}'
    return subprocess.run(script, shell=True, input=data, capture_output=True, preexec_fn=limit and restrict)


def assert_untouched():
    assert Path("out").read_bytes() == b"old" and not list(Path().glob(".*"))


@pytest.mark.parametrize("form", ["raw", "csv", "npy"])
def test_a_file_comes_back_through_pipes(form):
    data = np.random.default_rng(0).bytes(100_000)
    result = shell(f"adess encode s.adess - - --format {form} | adess decode s.adess - -", data)
    assert (result.returncode, result.stderr, result.stdout == data) == (0, b"", True)


def test_a_distribution_and_a_blob_pass_through_pipes():
    result = shell("adess build --pmf - -f 1 -n 8 --bits 8 -o - | adess footprint -", b"4\n2\n1\n")
    assert result.returncode == 0 and b"weights 0,1,2," in result.stdout


@pytest.mark.parametrize("line", ["encode s.adess /dev/zero -", "footprint s.adess", "--help"])
def test_a_closed_pipe_prints_nothing(line):
    reader, writer = os.pipe()
    os.close(reader)
    assert subprocess.run([*ADESS, *line.split()], stdout=writer, stderr=subprocess.PIPE).stderr == b""
    os.close(writer)


def test_closed_streams_and_a_name_that_is_not_utf8_do_no_harm():
    build = "adess build --ask 4 -n 4 --bits 3 -o"
    result = shell(f"{build} out <&- >&- && PYTHONIOENCODING=ascii {build} é")
    assert (result.returncode, result.stderr) == (0, b"") and Path("out").read_bytes() == Path(
        "é"
    ).read_bytes()


@linux
@pytest.mark.parametrize("line", ["footprint s.adess >/dev/full", "encode s.adess s.adess /dev/full"])
def test_a_full_device_is_one_line(line):
    result = shell(f"adess {line}")
    assert (result.returncode, result.stderr) == (1, b"adess: error: No space left on device\n")


@pytest.mark.parametrize("line", ["encode s.adess /dev/zero out", "build --ask 8 -n 48 --bits 72 -o out"])
def test_a_write_that_fails_half_way_leaves_the_old_output(line):
    result = shell(f"adess {line}", limit=(resource.RLIMIT_FSIZE, 4096))
    assert (result.returncode, result.stderr) == (1, b"adess: error: out: File too large\n")
    assert_untouched()


@pytest.mark.parametrize(
    "number, status, message",
    [
        (signal.SIGINT, 130, b"adess: error: interrupted\n"),
        (signal.SIGTERM, 143, b""),
        (signal.SIGKILL, -9, b""),
    ],
)
def test_a_signal_leaves_the_old_output(number, status, message):
    with subprocess.Popen(
        [*ADESS, "encode", "s.adess", "-", "out"],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdin.write(bytes(1 << 20))  # far more than a pipe holds, so writing has begun
        process.send_signal(number)
        assert (process.communicate()[1], process.returncode) == (message, status)
    if number == signal.SIGKILL:
        next(Path().glob(".adess-*.tmp")).unlink()
    assert_untouched()


def test_a_terminal_gets_a_progress_bar_and_the_distribution():
    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    shown = b""
    with subprocess.Popen([*ADESS, "encode", "s.adess", "s.adess", "out"], stderr=terminal):
        os.close(terminal)
        with suppress(OSError):  # how Linux ends a terminal
            while piece := os.read(screen, 4096):
                shown += piece
    os.close(screen)
    assert b"encode:   0%|" in shown
    assert shown.index(b"bytes shaped") < shown.index(b"--no-stats skips it") < shown.index(b"measured")


def huge_npy(shape, fortran_order=False):
    header = repr({"descr": "<i2", "fortran_order": fortran_order, "shape": shape}).encode()
    return b"\x93NUMPY\x01\x00" + struct.pack("<H", len(header)) + header


BUILD = "adess build -n 8 --bits 8 -o out"


@linux
@pytest.mark.parametrize(
    "line, data, cause",
    [
        ("adess build --ask 8 -n 16385 --bits 8 -o out", b"", "16384"),
        ("adess build --ask 8 -n 16384 --bits 24576 -o out", b"", "max_bytes"),
        (f"{BUILD} --ask 1000000000000", b"", "128"),
        (f"{BUILD} --weights 0,1e999", b"", "largest weight"),
        (f"yes 1 | {BUILD} --pmf -", b"", "limit of 262,144 bytes"),
        (f"{BUILD} --pmf -", b"#a\n" * 80_000, "limit of 1,000"),
        (f"{BUILD} --pmf -", b"1," * 100_000, "limit of 16,384"),
        (f"{BUILD} --pmf -", huge_npy((10**12,)), "not a short list"),
        ("adess footprint /dev/zero", b"", "blob"),
        ("adess decode s.adess /dev/zero out", b"", "wrong blob"),
        ("yes 1 | tr -d '\\n' | adess decode s.adess - out", b"", "too long"),
        ("adess decode s.adess - out", huge_npy((10**12, 48)), "truncated"),
        ("adess decode s.adess - out", huge_npy((2, 10**12), True), "Fortran"),
        ("adess vectors s.adess -o out --random 100000", b"", "too many"),
        ("yes | adess verify s.adess -", b"", "limit of 67,108,864 bytes"),
        ("yes '[],' | head -c 60000000 | adess verify s.adess -", b"", "past the limit"),
        ("""yes '""' | head -c 60000000 | adess verify s.adess -""", b"", "past the limit"),
        ("adess verify s.adess -", b"[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_input_past_a_limit_is_refused_within_a_gigabyte(line, data, cause):
    result = shell(line, data, limit=(resource.RLIMIT_AS, 10**9))
    assert result.returncode == 1 and result.stderr.count(b"\n") == 1 and cause in result.stderr.decode()
    assert_untouched()
