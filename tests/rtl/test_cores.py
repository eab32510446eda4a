"""The cores under cocotb, against the fixtures, the plain walk and brute force."""

import itertools
from random import Random

import pytest
from rtl.blocks import OWN, Blocks
from rtl.simulators import simulate
from support import ROOT, enumerate_rounded, enumerate_sequences

import adess_c as adess
from adess_c.vectors import read_vectors

pytestmark = pytest.mark.tools

ESS = (0, 1, 3, 6)
ORDERS = ("lexicographic", "optimum")
FIXTURES = ROOT / "fixtures"
# The exact profiles give the same cores, so the largest table is simulated once.
BLOBS = [path for path in sorted(FIXTURES.rglob("*.adess")) if path.stem != "column-ess224"]


@pytest.fixture
def blocks():
    return Blocks(Random(0))


@pytest.mark.parametrize("path", BLOBS, ids=lambda path: str(path.relative_to(FIXTURES)))
def test_the_vectors_of_a_fixture_pass_under_stalls(path, blocks, tmp_path):
    """A core without modes gets noise on its mode ports."""
    shaper, modes = adess.load(path), path.parent.name == "adaptive"
    with path.with_suffix(".json").open("rb") as file:
        _, cases = read_vectors(file)
    for case in cases:
        mode = case.mode.select(shaper) if case.mode else shaper
        blocks.add_case(mode, tuple(case.mode) if modes else (0xFFFF, 3, 77), case)
    simulate(tmp_path, shaper, blocks.shuffled(), "stalls", adaptive=modes)


def random_shaper(random):
    """Of 2 to 16 amplitudes, with ties, gaps, a common factor or an amplitude that is never sent."""
    edges, spread = random.choice((2, 3, 4, 4, 5, 8, 11, 16)), random.choice((2, 7, 7, 30))
    scale = random.choice((1, 1, 1, 3, 10))
    weights = [scale * weight for weight in (0, *random.choices(range(spread + 1), k=edges - 1))]
    weights += [None] * (random.random() < 0.3)
    random.shuffle(weights)
    options = {"order": random.choice(ORDERS), "adaptive": random.random() < 0.4}
    n = random.choice((1, 2, 5, 9, 17, 33, 40, 70))
    if random.random() < 0.65:
        options |= {"profile": "rounded", "mantissa_bits": random.choice((1, 2, 3, 5, 10, 17, 32))}
        if not options["adaptive"] and random.random() < 0.5:
            options["band"] = random.randint(2, 3 * spread)
    heaviest = n * max(filter(None, weights), default=0)
    try:
        shaper = adess.build(weights, n, max_level=round(heaviest * random.random() ** 2), **options)
    except adess.ConfigError:  # too narrow a band
        return random_shaper(random)
    if shaper.footprint().rom_bits > 2**20:
        return random_shaper(random)
    bits = random.choice((shaper.bits, shaper.bits, random.randint(0, shaper.bits)))
    return adess.build(weights, n, max_level=shaper.max_level, bits=bits, **options)


def random_blocks(shaper, modes, random):
    blocks = Blocks(random)
    blocks.add_golden(shaper, OWN)
    blocks.add_random(shaper, OWN, 4)
    blocks.add_wrong_lengths(shaper, OWN)
    for _ in range(12 * modes):
        n, max_level = random.randint(1, shaper.n), random.randint(0, shaper.max_level)
        most = shaper.mode(n=n, max_level=max_level).bits
        blocks.add_mode(
            shaper, (n, max_level, random.choice((most, most, most + 1, random.randint(0, most))))
        )
    return blocks.shuffled()


@pytest.mark.parametrize("seed", range(24))
def test_a_random_shaper_agrees_with_the_plain_walk_under_stalls(seed, tmp_path):
    random = Random(seed)
    shaper = random_shaper(random)
    simulate(tmp_path, shaper, random_blocks(shaper, shaper.adaptive, random), "stalls")


@pytest.mark.parametrize(
    "corner, weights, n, options",
    [
        ("EDGES(16)", adess.ask_weights(32), 24, dict(bits=80)),
        ("EDGES(1)", (0, None), 3, dict(max_level=0)),
        ("BANKS(16)", (0, 17, 41, 82), 40, dict(bits=70)),
        ("COPIES(3)", (0, 1, 33, 65, 32), 12, dict(max_level=140)),
        ("TOP(595)", ESS, 100, dict(max_level=595, order="optimum")),  # a tiny top level over a huge rest
        ("LIMB(64)", (0, 1, 1, 20), 60, dict(max_level=30, mantissa_bits=32, order="optimum", adaptive=True)),
        ("SCALE(70000)", (0, 70_000, 140_000), 6, dict(max_level=350_001, adaptive=True)),
        ("SCALE(13107)", (0, 13_107), 6, dict(max_level=65_535, adaptive=True)),
    ],
)
def test_a_corner_of_the_parameters_agrees_with_the_plain_walk(corner, weights, n, options, blocks, tmp_path):
    shaper = adess.build(weights, n, profile="rounded", **options)
    blocks.add_golden(shaper, OWN)
    blocks.add_random(shaper, OWN, 3)
    most = min(shaper.max_level, 0xFFFF)
    for level in (most, most - 1, most // 2, 9) if "adaptive" in options else ():
        blocks.add_mode(shaper, (n - 1, level, shaper.mode(n=n - 1, max_level=level).bits), 2)
    simulate(tmp_path, shaper, blocks, "full_speed")
    assert corner in (tmp_path / "adess_encoder.v").read_text()


@pytest.mark.parametrize(
    "weights, n, max_level, options",
    [
        ((0, 1, 1, 3), 4, 3, {}),
        ((2, 0, None, 5), 5, 13, dict(order="optimum")),
        ((0, 1), 9, 4, dict(order="optimum")),
        (ESS, 5, 12, dict(profile="rounded", mantissa_bits=2, band=13)),
        ((0, 0, 2), 6, 6, dict(profile="rounded", mantissa_bits=3, band=7)),
    ],
)
def test_every_index_and_every_sequence_of_a_small_trellis(weights, n, max_level, options, blocks, tmp_path):
    shaper = adess.build(weights, n, max_level=max_level, **options)
    if shaper.mantissa_bits:
        book = enumerate_rounded(weights, n, max_level, shaper.mantissa_bits)
    else:
        book = enumerate_sequences(weights, n, max_level, shaper.order)
    indices = {bytes(a // 2 for a in sequence): index for index, sequence in enumerate(book)}
    for symbols in map(bytes, itertools.product(range(len(weights)), repeat=n)):
        spent = [weights[symbol] for symbol in symbols]
        if None in spent or sum(spent) > max_level:
            blocks.add_invalid(shaper, OWN, symbols, "symbol" if None in spent else "level")
        elif symbols not in indices or indices[symbols] >> shaper.bits:
            blocks.add_invalid(shaper, OWN, symbols, "index" if symbols in indices else "rounding")
        else:
            blocks.add_valid(shaper, OWN, indices[symbols], symbols)
    assert len(blocks["encoder"]) == 2**shaper.bits
    simulate(tmp_path, shaper, blocks, "full_speed")


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("options", [{}, dict(profile="rounded", mantissa_bits=2)], ids=["table", "rounded"])
def test_every_mode_of_a_small_table_and_those_just_outside(order, options, blocks, tmp_path):
    table = adess.build((0, 4, 6), 4, max_level=15, order=order, adaptive=True, **options)
    for ports in itertools.product(range(6), range(17), range(7)):
        blocks.add_mode(table, ports)
    for ports in [(0x104, 15, 1), (4, 0x800F, 1), (4, 15, 0x401)]:  # right in their low bits
        blocks.add_mode(table, ports)
    assert {block.verdict for block in blocks["encoder"]} == {0, 6}
    simulate(tmp_path, table, blocks.shuffled(), "full_speed")


def test_a_long_block_has_an_index_of_many_pages(blocks, tmp_path):
    shaper = adess.build(ESS, 1500, bits=2301, profile="rounded")
    blocks.add_random(shaper, OWN, 2)
    assert blocks["encoder"]
    simulate(tmp_path, shaper, blocks, "full_speed")


def test_every_byte_that_is_no_symbol_is_refused(blocks, tmp_path):
    shaper = adess.build((0, None, 1), 2, max_level=2)
    blocks.add_golden(shaper, OWN)
    for byte in (1, *range(3, 256)):
        blocks.add_invalid(shaper, OWN, bytes((0, byte) if byte % 2 else (byte, 2)), "symbol")
    simulate(tmp_path, shaper, blocks, "full_speed")


def test_a_packet_that_overruns_the_beat_counter_has_the_wrong_length(blocks, tmp_path):
    shaper = adess.build((0, 1), 2, max_level=1)
    blocks.add_refused(OWN, shaper.n, shaper.bits, "length", lambda right: right + 2**16)
    blocks.add_golden(shaper, OWN)
    simulate(tmp_path, shaper, {"decoder": blocks["decoder"]}, "full_speed", adaptive=False)


@pytest.mark.parametrize("modes", [False, True])
def test_faults_resets_and_a_full_ring_leave_the_next_block_right(modes, tmp_path):
    shaper = adess.build(ESS, 6, bits=9, order="optimum", profile="rounded", mantissa_bits=3, adaptive=True)
    blocks = random_blocks(shaper, modes, Random(1))
    simulate(tmp_path, shaper, blocks, "lone_blocks", "full_ring", "resets", adaptive=modes)


@pytest.mark.parametrize(
    "n, options",
    [(224, dict(profile="rounded")), (64, {}), (16, {}), (16, dict(order="optimum", adaptive=True))],
)
def test_a_steady_stream_runs_at_a_symbol_a_clock(n, options, blocks, tmp_path):
    shaper = adess.build(ESS, n, bits=3 * n // 2, **options)
    for _ in range(48):
        index = blocks.random.getrandbits(shaper.bits)
        blocks.add_valid(shaper, OWN, index, bytes(int(a) // 2 for a in shaper.encode_index(index)))
    simulate(tmp_path, shaper, blocks, "a_symbol_a_clock")
