"""Footprints against real sizes, and the memory that each profile promises."""

import gc
import math
import struct
import sys
import tracemalloc
from functools import cache

import pytest
from support import ROOT, random_bits, run_python

import adess_c as adess

linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc/self/status")
PEAK = """
        def peak():
            with open("/proc/self/status") as status:
                return next(1024 * int(line.split()[1]) for line in status if line.startswith("VmHWM"))
"""


@cache
def ess(profile, n):
    """Classical ESS for 8-ASK at 1.5 bit per amplitude."""
    return adess.build((0, 1, 3, 6), n, bits=3 * n // 2, profile=profile)


def loss_db(n):
    return 10 * math.log10(ess("rounded", n).average_energy() / ess("window", n).average_energy())


@pytest.mark.parametrize("path", sorted((ROOT / "fixtures").glob("*.adess")), ids=lambda path: path.stem)
def test_the_parts_are_the_sections_of_the_file(path):
    """The offsets and sections are those of docs/format.md."""
    blob, footprint = path.read_bytes(), adess.load(path).footprint()
    symbols, edges, _, _, _, rows, words, payload_words = struct.unpack_from("<8I", blob, 28)
    assert (footprint.lut_bytes, footprint.table_bytes) == (4 * rows, 4 * payload_words)
    assert footprint.header_bytes - 4 * (20 + symbols + 2 * edges + 2 * words + 1) in (0, 4)
    assert footprint.blob_bytes == len(blob) == footprint.header_bytes + 4 * (rows + payload_words)


@pytest.mark.parametrize(
    "profile, n, blob_bytes, work_bytes",
    [
        ("table", 224, 1_100_000, 128),
        ("column", 224, 10_000, 10_000),
        ("rounded", 224, 24_000, 128),
        ("rounded", 1024, 200_000, 320),
        ("window", 224, 1024, 1536),
        ("window", 1024, 4096, 6144),
    ],
)
def test_a_profile_keeps_to_its_flash_and_ram(profile, n, blob_bytes, work_bytes):
    shaper = ess(profile, n)
    assert len(shaper.to_bytes()) <= blob_bytes and shaper.footprint().work_bytes <= work_bytes


@pytest.mark.parametrize("n, most_db", [(224, 0.01), (1024, 0.02)])
def test_rounding_costs_little_energy(n, most_db):
    """No code book of as many blocks has less energy than the optimum order's."""
    least = adess.build((0, 1, 3, 6), n, bits=3 * n // 2, profile="window", order="optimum").average_energy()
    assert least < ess("rounded", n).average_energy() and loss_db(n) <= most_db


@pytest.mark.parametrize("profile", adess.PROFILES)
def test_host_bytes_is_what_a_shaper_in_use_holds_beside_its_blob(profile):
    blob, bits = ess(profile, 224).to_bytes(), random_bits(ess(profile, 224), 256)
    tracemalloc.start()
    try:
        shaper = adess.load(blob)
        shaper.encode(bits)
        gc.collect()
        held = tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
    assert 0 <= held - shaper.footprint().host_bytes < 16_000  # the Python objects themselves


@linux
@pytest.mark.parametrize("profile, blocks", [("table", 300_000), ("rounded", 300_000), ("column", 60_000)])
def test_a_large_batch_needs_no_more_than_batch_bytes_beside_its_result(profile, blocks):
    """The input is strided floats: a copy of it, even as bytes, would take 5 MB or more."""
    output = run_python(f"""{PEAK}
        shaper = adess.build((0, 1, 3, 6), 96, bits=96, profile={profile!r})
        bits = np.broadcast_to(np.arange(96.0) % 2, ({blocks}, 96))
        first = shaper.encode(bits[:256])
        amplitudes = np.broadcast_to(first[0].astype(float), bits.shape)
        print(shaper.footprint().batch_bytes)
        results = []
        for call, blocks in ((shaper.encode, bits), (shaper.decode, amplitudes)):
            before = peak()
            results.append(call(blocks))
            print(peak() - before - results[-1].nbytes)
    """)
    promised, *used = map(int, output.split())
    assert max(used) < promised + 3 * 2**20  # a huge page may round the result up


@linux
@pytest.mark.parametrize("profile, n, blocks", [("column", 4096, 8), ("window", 16384, 1)])
def test_long_blocks_are_built_and_shaped_in_under_200_mb(profile, n, blocks):
    output = run_python(f"""{PEAK}
        shaper = adess.build((0, 1, 3, 6), {n}, bits={3 * n // 2}, profile={profile!r})
        bits = np.random.default_rng(0).integers(2, size=({blocks}, shaper.bits))
        amplitudes = shaper.encode(bits)
        assert (amplitudes**2 // 8).sum(axis=1).max() <= shaper.max_level
        assert np.array_equal(shaper.decode(amplitudes), bits)
        print(peak())
    """)
    assert int(output) < 200e6
