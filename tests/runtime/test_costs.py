"""What the C runtime costs on a microcontroller. These are counts from an emulator, not times."""

import re
from importlib import import_module
from random import Random

import numpy as np
import pytest
from runtime.calls import FIXTURES, fixture
from runtime.toolchains import ROOT, need

import adess_c
from adess_c._blob.arguments import configure
from adess_c.designer.costs import work_per_symbol

PAGE = (ROOT / "docs/firmware.md").read_text()
# Instructions a symbol for 336 bits in 224 amplitudes of 8-ASK: encode, decode.
TARGETS = {"rounded": (64, 80), "table": (120, 110), "window": (6_000, 6_000), "column": (14_000, 14_000)}
# What adess_work_size of version 0.1 gives. Exported headers have it compiled in.
RELEASED_SCRATCH = {
    "column-ess224": 8496,
    "column-optimum-ties": 328,
    "column-sparse": 648,
    "rounded-coarse": 16,
    "rounded-ess224": 56,
    "rounded-optimum": 24,
    "table-ess48": 24,
    "table-figure1": 8,
    "table-one-amplitude-a-block": 8,
    "table-optimum": 24,
    "table-own-amplitudes": 8,
    "table-sparse": 8,
    "window-common-factor": 632,
    "window-ess224": 1032,
    "window-optimum-ties": 216,
}
WEIGHTS = [
    *[(0, 1), (0, 1, 3, 6), (10, 5, 2, 0), (0, 0, 1, 2), (9, 11, 11, 0), (0, 3, 7, 14), (0, 17, 41, 82)],
    adess_c.ask_weights(16),
]


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    need("arm-none-eabi-gcc", "qemu-system-arm", "riscv64-unknown-elf-gcc", "qemu-system-riscv32")
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(ROOT / "benchmarks")
        return import_module("cortex_m4").Bench(tmp_path_factory.mktemp("bench"))


def figures(cells):
    return [float(number.replace(",", "")) for number in re.findall(r"\d[\d,.]*", " ".join(cells))]


def count(bench, blob, mode, blocks):
    bits = np.random.default_rng(1).integers(2, size=(blocks, mode.bits), dtype=np.uint8)
    counts = bench.rig((blob.profile,)).count(blob, mode, bits)
    return counts["encode"].mean() / mode.n, counts["decode"].mean() / mode.n, counts["open"][0]


@pytest.mark.parametrize("name", FIXTURES)
def test_a_released_blob_needs_no_more_scratch(name):
    assert adess_c.load(fixture(name)[0]).footprint().work_bytes <= RELEASED_SCRATCH[name]


@pytest.mark.tools
@pytest.mark.parametrize("table", ["cost", "shapers", "builds", "modes"])
def test_no_count_is_a_tenth_from_the_manual(table, bench):
    heading, *rows = bench.cost([224]) if table == "cost" else getattr(bench, table)()
    printed = PAGE.split(f"| {' | '.join(heading)} |\n")[1].splitlines()[1:]
    for row, line in zip(rows, printed, strict=False):
        name, *cells = line.strip("| ").split(" | ")
        assert name == row[0] and figures(row[1:]) == pytest.approx(figures(cells), rel=0.1), name


@pytest.mark.tools
@pytest.mark.parametrize("profile", TARGETS)
def test_a_profile_keeps_to_its_targets(profile, bench):
    rig, shaper = bench.rig((profile,)), adess_c.build((0, 1, 3, 6), 224, bits=336, profile=profile)
    encode, decode, opening = count(bench, shaper, shaper, 16)
    assert encode <= TARGETS[profile][0] and decode <= TARGETS[profile][1]
    assert opening <= 16 * len(shaper.to_bytes()) and rig.code <= 3000 and rig.stack <= 256


@pytest.mark.tools
def test_a_longer_rounded_block_costs_no_more_a_symbol(bench):
    shapers = [adess_c.build((0, 1, 3, 6), n, bits=3 * n // 2, profile="rounded") for n in (224, 1024)]
    short, long = (count(bench, shaper, shaper, 64) for shaper in shapers)
    assert long[0] <= short[0] and long[1] <= short[1]


@pytest.mark.tools
@pytest.mark.parametrize("profile", adess_c.PROFILES)
def test_a_build_that_never_selects_has_none_of_its_code(profile, bench):
    """Its object is the one of headers that lack adess_select."""
    rig = bench.rig((profile,))
    rig.sizes("without", ["open", "encode", "decode"], "-DADESS_MODE_H", "-w")
    rig.sizes("selecting", ["open", "encode", "decode", "select"])
    for name in ("runtime", "without", "selecting"):
        rig.run("arm-none-eabi-objcopy", "-O", "binary", "-j", ".text", f"{name}.o", f"{name}.bin")
    runtime, without, selecting = (
        (rig.folder / f"{name}.bin").read_bytes() for name in ("runtime", "without", "selecting")
    )
    assert runtime == without and len(selecting) > len(runtime) + 500


@pytest.mark.tools
@pytest.mark.parametrize("profile", adess_c.PROFILES)
def test_the_estimate_is_within_a_quarter(profile, bench):
    random, tried = Random(profile), 0
    for weights in WEIGHTS * 2:
        n, order = random.choice([32, 48, 96, 160]), random.choice(adess_c.ORDERS)
        bits, adaptive = int(n * np.log2(len(weights)) * random.uniform(0.5, 0.95)), random.random() < 0.3
        options = {"mantissa_bits": random.choice([6, 10, 10, 16, 22, 32])} if profile == "rounded" else {}
        if profile == "window" and max(weights) > 32:
            continue
        blob = adess_c.build(
            weights, n, bits=bits, order=order, profile=profile, adaptive=adaptive, **options
        )
        mode = blob.mode(n=n * 3 // 4, bits=bits * 2 // 3) if adaptive else blob
        footprint, tried = mode.footprint(), tried + 1
        measured = count(bench, blob, mode, 64 if profile in ("table", "rounded") else 8)[:2]
        estimate = footprint.encode_instructions, footprint.decode_instructions
        assert estimate == pytest.approx(measured, rel=0.25), (weights, n, bits, order, adaptive, options)
    assert tried >= 14


def test_the_estimate_is_within_a_quarter_of_the_manual_with_or_without_a_blob():
    rows = re.findall(r"^\| `(\w+)` \| (224|1024) \|(.*)\|", PAGE, re.MULTILINE)
    assert len(rows) == 8
    for profile, n, cells in rows:
        n, measured = int(n), figures(cells.split("|")[4:6])
        config = configure((0, 1, 3, 6), n, bits=3 * n // 2, profile=profile)
        top = {224: 190, 1024: 845}[n]
        assert work_per_symbol(config, top) == pytest.approx(measured[0], rel=0.25)
        if n == 224:
            footprint = adess_c.build((0, 1, 3, 6), n, bits=336, profile=profile).footprint()
            estimate = footprint.encode_instructions, footprint.decode_instructions
            assert estimate == pytest.approx(measured, rel=0.25)
