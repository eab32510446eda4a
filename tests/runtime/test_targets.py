"""The same calls on every target. On the host, ASan watches buffers of exactly the documented sizes."""

import itertools
from functools import cache
from random import Random
from unittest.mock import patch

import pytest
from runtime.calls import (
    ADAPTIVE,
    FIXTURES,
    NOWHERE,
    STATUSES,
    Call,
    answers,
    both_ways,
    does_not_open,
    fixture,
    forged,
    golden_calls,
    opens,
    refuses,
    selects,
    to_symbols,
)
from runtime.random_shapers import random_calls
from runtime.reader import Reader
from runtime.toolchains import EVERY_TARGET, TARGETS, Target
from support import reseal

import adess_c
from adess_c._blob.profiles import window


def failures():
    """One or more for each status that the golden vectors do not have."""
    blob, _ = fixture("table-figure1")  # 4 symbols, 6 bits
    yield from (does_not_open(blob, "pointer", offset) for offset in (NOWHERE, 1, 4))
    yield from (does_not_open(cut, "size") for cut in (b"", blob[:79], blob[:80], blob[:-8], blob + bytes(8)))
    yield does_not_open(forged(blob + bytes(4), size=len(blob) + 4), "size")
    yield does_not_open(b"SEDA" + blob[4:], "magic")
    yield does_not_open(forged(blob, version=2), "version")
    for at in (12, len(blob) // 2, len(blob) - 1):
        yield does_not_open(blob[:at] + bytes([blob[at] ^ 16]) + blob[at + 1 :], "crc")
    yield does_not_open(forged(blob, profile=4), "profile")
    for fields in (
        dict(n=5),
        dict(bits=7),
        dict(order=2),
        dict(top=2),
        dict(words=2**31 + 1),
        dict(profile=1),
    ):
        yield does_not_open(forged(blob, **fields), "layout")
    other, _ = fixture("window-ess224")
    for fields in (dict(n=31), dict(constant_words=0), dict(constant_shift=2048), dict(top=2**31)):
        yield does_not_open(forged(other, **fields), "layout")

    yield (good := opens(blob))
    yield refuses(bytes([0, 0, 255, 0]), 6, "symbol")
    for status, options in [
        ("work", dict(shortfall=1)),
        *(("pointer", dict(offset=x)) for x in (NOWHERE, 4)),
    ]:
        yield Call("ENCODE", b"\0", f"{STATUSES[status]} ", **options)
        yield refuses(bytes(4), 6, status, **options)

    # Figure 1 of the paper has the count 30 after the first symbol.
    count = (30).to_bytes(4, "little")
    assert blob.count(count) == 1
    yield good._replace(data=reseal(blob.replace(count, bytes(4))))
    yield Call("ENCODE", b"\xff", f"{STATUSES['counts']} ")
    yield good._replace(data=reseal(blob.replace(count, (99).to_bytes(4, "little"))))
    yield refuses(bytes([1, 0, 0, 0]), 6, "counts")


def wild_modes():
    """Each is refused, and leaves the mode before it in use."""
    for name in ADAPTIVE:
        shaper = adess_c.load(fixture(name)[0])
        n, top, most = shaper.n, shaper.max_level, 2**32 - 1
        yield from golden_calls(name)[:1]
        yield selects(1, 0, 0)
        for mode in [
            (0, top, 0),
            (n + 1, top, 0),
            (most, top, 0),
            (n, top + 1, 0),
            (1, most, 0),
            (1, top, 7),
        ]:
            yield selects(*mode, "mode")
        yield from (selects(n, top, bits, "mode") for bits in (shaper.num_sequences.bit_length(), most))
        yield selects(n, top, 0, "work", shortfall=1)
        yield from (selects(n, top, 0, "pointer", offset=offset) for offset in (NOWHERE, 4))
        yield from both_ways(bytes([shaper.weights.index(0)]), 0, 0)
    for name in ("table-ess48", "rounded-ess224"):  # not adaptive
        shaper = adess_c.load(blob := fixture(name)[0])
        yield opens(blob)
        yield selects(shaper.n - 1, shaper.max_level, 1, "mode")
        yield selects(shaper.n, shaper.max_level - 1, 1, "mode")
        yield selects(shaper.n, shaper.max_level, 8)
        yield from both_ways(to_symbols(Reader(blob).encode(201), shaper.amplitudes), 201, 8)


def against_the_reader(profile, weights, n, bits, order="lexicographic", **options):
    """Arithmetic that the fixtures do not reach. The exact profiles must give the table's blocks."""
    blob = adess_c.build(weights, n, bits=bits, order=order, profile=profile, **options).to_bytes()
    reader = Reader(
        blob if profile == "rounded" else adess_c.build(weights, n, bits=bits, order=order).to_bytes()
    )
    calls = [opens(blob)]
    for index in (0, 2**bits - 1, Random(n).getrandbits(bits)):
        calls += both_ways(to_symbols(reader.encode(index), reader.amplitudes), index, bits)
    return calls


def with_scaled_constants(factor):
    """A P + B P' = R holds for any multiple of A, B and R."""
    a, b, r = window.bezout((0, 1, 3, 6))
    with patch.object(
        window, "bezout", lambda _: ([factor * x for x in a], [factor * x for x in b], factor * r)
    ):
        return against_the_reader("window", (0, 1, 3, 6), 48, 72)


@cache
def groups():
    return {
        **{name: golden_calls(name) for name in FIXTURES + ADAPTIVE},
        "constants of five words": against_the_reader("window", (0, 5, 14, 28), 24, 36, "optimum"),
        "the widest window": against_the_reader("window", (0, 1, 1, 9, 20, 31, 32), 14, 36),
        "even divisors": against_the_reader("window", (0,) * 8 + (1,) * 16 + (18,) * 8, 16, 77),
        "a shift of several words": with_scaled_constants(2**93),
        "an R of one word, too large to join m": with_scaled_constants(3**14),
        "the narrowest window, full": against_the_reader("window", (0, 1), 70, 70, "optimum"),
        "no window at all": against_the_reader("window", (0, 0, 0), 50, 79),
        "six weights of 0": against_the_reader("column", (0,) * 6 + (2, 3), 30, 85, "optimum"),
        "no bits": against_the_reader("column", (0,), 3, 0),
        "the longest mantissa": against_the_reader("rounded", (0, 1, 3, 6), 64, 96, mantissa_bits=32),
        "the shortest mantissa": against_the_reader("rounded", (0, 1, 3, 6), 40, 36, mantissa_bits=1),
        "entries of three bytes": against_the_reader("rounded", (0, 2, 5, 10), 64, 96, mantissa_bits=16),
        "entries of four bytes": against_the_reader("rounded", (0, 1, 3, 6), 64, 96, mantissa_bits=25),
        "entries with no exponent": against_the_reader("rounded", (0, 1), 7, 6, mantissa_bits=9),
        "64 edges": against_the_reader("rounded", (0,) * 63 + (1,), 20, 119, "optimum", mantissa_bits=19),
        "wild modes": list(wild_modes()),
        "random shapers and modes": random_calls(range(24)),
        "failures": list(failures()),
    }


@pytest.mark.parametrize("target", EVERY_TARGET)
def test_every_fixture_and_every_failure_gets_its_answer(target, tmp_path):
    lines = iter(answers(TARGETS[target], list(itertools.chain(*groups().values())), tmp_path))
    for name, calls in groups().items():
        assert list(itertools.islice(lines, len(calls))) == [call.answer for call in calls], name
    assert not list(lines)


def test_the_calls_reach_every_profile_order_and_status():
    shapers = [adess_c.load(fixture(name)[0]) for name in FIXTURES]
    assert {(s.profile, s.order) for s in shapers} == set(itertools.product(adess_c.PROFILES, adess_c.ORDERS))
    calls = [call for call in itertools.chain(*groups().values()) if call.kind != "AMPLITUDE"]
    assert {int(call.answer.split()[0]) for call in calls} == set(STATUSES.values()) == set(range(15))


@pytest.mark.tools
def test_many_random_shapers_and_modes_under_the_sanitizers(tmp_path):
    calls = random_calls(range(24, 224))
    for target in ("host-sanitized", "host-narrow"):
        assert answers(TARGETS[target], calls, tmp_path) == [call.answer for call in calls]


@pytest.mark.parametrize(
    "kept",
    [kept for count in (1, 2, 3) for kept in itertools.combinations(adess_c.PROFILES, count)],
    ids="+".join,
)
def test_a_runtime_shapes_the_profiles_that_it_keeps_and_refuses_the_others(kept, tmp_path):
    calls = []
    for name in (name for name in FIXTURES if "optimum" in name):
        calls += groups()[name] if name.startswith(kept) else [does_not_open(fixture(name)[0], "profile")]
    choice = "|".join(f"ADESS_WITH_{profile.upper()}" for profile in kept)
    target = Target(["cc", f"-DADESS_PROFILES={choice}"], [], [])
    assert answers(target, calls, tmp_path) == [call.answer for call in calls]
