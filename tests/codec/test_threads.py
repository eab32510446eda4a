"""Threads that share a shaper, batches spread over threads, Ctrl-C and forks."""

import threading
from concurrent.futures import ThreadPoolExecutor
from copy import copy
from functools import cache

import numpy as np
import pytest
from support import run_python, to_bits

import adess_c as adess


@cache
def case(profile):
    """A blob, and 1001 blocks with what the plain walk makes of them."""
    shaper = adess.build((0, 1, 3, 6), 40, bits=60, profile=profile)
    indices = np.random.default_rng(0).integers(2**60, size=1001)
    return shaper.to_bytes(), to_bits(indices, 60), np.array([shaper.encode_index(i) for i in indices])


@pytest.mark.parametrize("profile", adess.PROFILES)
def test_many_threads_share_a_shaper_from_its_first_use(profile, backend):
    blob, bits, amplitudes = case(profile)
    shaper, start = adess.load(blob), threading.Barrier(8)

    def work(seed):
        start.wait()
        for size in (1, 30, 400, 2, 1001):
            rows = np.random.default_rng(seed).integers(1001, size=size)
            assert np.array_equal(shaper.encode(bits[rows], threads=1 + seed % 2), amplitudes[rows])
            assert np.array_equal(shaper.decode(amplitudes[rows]), bits[rows])
            assert np.array_equal(
                shaper.encode_index(shaper.decode_index(amplitudes[seed])), amplitudes[seed]
            )
        return shaper.average_energy()

    with ThreadPoolExecutor(8) as pool:
        assert set(pool.map(work, range(8))) == {adess.load(blob).average_energy()}


@pytest.mark.parametrize("profile", adess.PROFILES)
@pytest.mark.parametrize("threads", [2, 7, 1024])
def test_threads_change_no_result(profile, threads):
    blob, bits, amplitudes = case(profile)
    shaper = adess.load(blob)
    for count in (0, 1, 33, 1001):
        assert np.array_equal(shaper.encode(bits[:count], threads=threads), amplitudes[:count])
        assert np.array_equal(shaper.decode(amplitudes[:count], threads=threads), bits[:count])


def test_the_first_fault_is_named_whichever_thread_finds_it():
    blob, bits, amplitudes = map(copy, case("table"))
    shaper = adess.load(blob)
    bits[[499, 501, 1000]] = amplitudes[[499, 501, 1000]] = 7
    for call, blocks in ((shaper.encode, bits), (shaper.decode, amplitudes)):
        with pytest.raises(adess.AdessError, match="block 499"):
            call(blocks, threads=4)
    assert np.flatnonzero(~shaper.try_decode(amplitudes, threads=4)[1]).tolist() == [499, 501, 1000]


def test_a_system_without_threads_to_spare_still_does_the_batch(monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    blob, bits, amplitudes = case("table")
    monkeypatch.setattr("threading.Thread.start", refuse)
    assert np.array_equal(adess.load(blob).encode(bits, threads=4), amplitudes)


@pytest.mark.parametrize("threads", [0, -1, 1025, 1.5, None, True])
def test_a_bad_number_of_threads_is_named(threads):
    blob, bits, _ = case("table")
    with pytest.raises(adess.ConfigError, match=f"threads must be .*, got {threads}"):
        adess.load(blob).encode(bits[0], threads=threads)


@pytest.mark.parametrize(
    "job",
    [
        "adess.build(range(64), 16384, bits=90000, profile='rounded', band=20000)",
        "shaper.encode(np.broadcast_to(bits, (10**5, 1536)))",
        "shaper.encode(np.broadcast_to(bits, (10**5, 1536)), threads=3)",
        "shaper.decode(np.broadcast_to(amplitudes, (10**5, 1024)), threads=2)",
        "cached.decode_packed(np.broadcast_to(amplitudes, (2 * 10**6, 1024)), threads=2)",
    ],
)
def test_ctrl_c_stops_a_long_job_and_all_its_threads(job):
    """Each job is long. The signal comes after 0.3 s of work; a process that ignores it is killed."""
    output = run_python(f"""
        import resource, signal
        cached = adess.build((0, 1, 3, 6), 1024, bits=1536, profile="window")
        shaper = adess.load(cached.to_bytes(), cache_bytes=0)
        bits = np.arange(1536) % 2
        amplitudes = shaper.encode(bits)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        signal.signal(signal.SIGPROF, lambda *_: signal.raise_signal(signal.SIGINT))
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
        signal.setitimer(signal.ITIMER_PROF, 0.3)
        try:
            {job}
        except KeyboardInterrupt:
            print(np.array_equal(shaper.decode(amplitudes), bits))
    """)
    assert output == "True\n"


@pytest.mark.parametrize(
    "stop", ["_codec.codec.typical_bands", "_codec.cached.cache.ExactChunks", "shaper.Codec"]
)
def test_a_child_that_is_forked_while_a_thread_prepares_still_fills_its_cache(stop):
    """The thread is held at some point of a shaper's first use, and the child has no such thread."""
    output = run_python(f"""
        import os, signal, sys, threading, warnings
        warnings.simplefilter("ignore")  # of the fork
        module, _, name = "adess_c.{stop}".rpartition(".")
        original, held, forked = getattr(sys.modules[module], name), threading.Event(), threading.Event()

        def hold(*arguments):
            if threading.current_thread() is not threading.main_thread():
                held.set()
                forked.wait()
            return original(*arguments)

        setattr(sys.modules[module], name, hold)
        shaper = adess.build((0, 1, 3, 6), 96, bits=144)
        bits = np.random.default_rng(0).integers(2, size=(300, 144))
        threading.Thread(target=shaper.encode, args=(bits,)).start()
        held.wait()
        if not (child := os.fork()):
            signal.alarm(20)
            same = np.array_equal(shaper.decode(shaper.encode(bits, threads=2)), bits)
            os._exit(0 if same and shaper._cache.nbytes else 1)
        forked.set()
        print(os.waitpid(child, 0)[1])
    """)
    assert output == "0\n"
