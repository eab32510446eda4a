"""The designer, against building every shaper on a grid of f."""

import itertools
import re
import warnings
from functools import cache

import numpy as np
import pytest

import adess_c
from adess_c import ConfigError, Designer, design
from adess_c.designer.costs import least_bytes

P = (0.4, 0.3, 0.2, 0.1)
MAXWELL = np.exp(-0.1 * np.arange(1, 8, 2) ** 2)
EXACT = ("table", "column", "window")
MAX_F = 6
CASES = [(P, 12, 17), ((0.1, 0, 0.55, 0.35), 40, 50), ((0.22, 0.24, 0.2, 0.34), 70, 130)]

pytestmark = pytest.mark.filterwarnings("ignore:the budget admits only equal weights")


def sizes(shaper):
    footprint = shaper.footprint()
    return footprint.blob_bytes, footprint.work_bytes


@cache
def every_shaper(p, n, bits, profiles=EXACT, rule="reference"):
    """(divergence, blob bytes, work bytes, shaper) of each."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        sets = {adess_c.weights_from_distribution(p, f, rule=rule) for f in np.arange(0.003, MAX_F, 0.01)}
    found = []
    for weights, order, profile in itertools.product(sets, adess_c.ORDERS, profiles):
        try:
            shaper = adess_c.build(weights, n, bits=bits, order=order, profile=profile)
        except ConfigError:
            assert profile == "window"
            continue
        found.append((shaper.divergence(p), *sizes(shaper), shaper))
    return found


@pytest.mark.parametrize(
    ("case", "profiles", "rule"),
    [
        *((case, EXACT, "reference") for case in CASES),
        (CASES[0], ("table",), "paper"),
        ((P, 14, 21), ("rounded",), "reference"),
    ],
)
def test_no_shaper_within_the_budget_has_less_divergence(case, profiles, rule):
    shapers = every_shaper(*case, profiles, rule)
    budgets = sorted({(flash, ram) for _, flash, ram, _ in shapers})
    for flash, ram in [*budgets[:: len(budgets) // 5], (10**9, 10**9)]:
        shaper = design(*case, flash_bytes=flash, ram_bytes=ram, profiles=profiles, rule=rule, max_f=MAX_F)
        least = min(d for d, blob, work, _ in shapers if blob <= flash and work <= ram)
        assert shaper.divergence(case[0]) == pytest.approx(least, abs=1e-9)
        assert sizes(shaper)[0] <= flash and sizes(shaper)[1] <= ram and shaper.profile in profiles


@pytest.mark.parametrize("case", CASES)
def test_the_bounds_that_dismiss_candidates_never_exceed_the_sizes(case):
    for _, flash, ram, shaper in every_shaper(*case, adess_c.PROFILES if case[1] < 20 else EXACT):
        config = adess_c.config.configure(
            shaper.weights, shaper.n, bits=shaper.bits, order=shaper.order, profile=shaper.profile
        )
        assert np.less_equal(least_bytes(config), (flash, ram)).all()


@pytest.mark.parametrize("profile", adess_c.PROFILES)
def test_a_budget_admits_a_shaper_of_exactly_its_size_and_no_larger(profile):
    options = {"profiles": profile, "max_f": 3}
    best = design(P, 24, 40, **options)
    flash, ram = sizes(best)
    assert design(P, 24, 40, flash_bytes=flash, ram_bytes=ram, **options).to_bytes() == best.to_bytes()
    assert sizes(design(P, 24, 40, flash_bytes=flash - 1, **options))[0] < flash


def test_it_beats_the_best_point_of_the_papers_energy_figure():
    shaper = design(MAXWELL, 224, 336)
    assert (shaper.bits, shaper.profile) == (336, "table")
    assert shaper.average_energy() < 7.69774


def test_of_equals_the_fastest_wins_and_rounded_only_when_named():
    assert design(MAXWELL, 96, 144, max_f=2).profile == "table"
    assert design(MAXWELL, 96, 144, max_f=2, flash_bytes=4000).profile in ("column", "window")
    budget = {"flash_bytes": 8000, "ram_bytes": 40, "max_f": 2}
    exact, rounded = (
        design(MAXWELL, 96, 144, profiles=names, **budget) for names in (EXACT, adess_c.PROFILES)
    )
    assert (exact.profile, rounded.profile) == ("table", "rounded")
    assert rounded.divergence(MAXWELL) < exact.divergence(MAXWELL)


def test_a_tolerance_buys_speed():
    strict, loose = (Designer(P, 64, 96, flash_bytes=60_000, max_f=8, tolerance=t).chosen for t in (0, 0.005))
    assert strict.divergence < loose.divergence < strict.divergence + 0.005
    assert loose.profile == "table" != strict.profile


@pytest.mark.parametrize(
    "budget", [{"flash_bytes": 100}, {"ram_bytes": 8}, {"flash_bytes": 400, "ram_bytes": 32}]
)
def test_if_nothing_fits_it_names_budgets_that_do(budget):
    with pytest.raises(ConfigError, match="no shaper fits") as refusal:
        design(P, 64, 96, max_f=4, **budget)
    offers = re.findall(r"(\d+) bytes of flash and (\d+) of RAM", str(refusal.value))
    assert offers
    for flash, ram in (map(int, offer) for offer in offers):
        assert sizes(design(P, 64, 96, max_f=4, flash_bytes=flash, ram_bytes=ram)) == (flash, ram)


def test_a_budget_that_leaves_no_shaping_is_pointed_out():
    flash = sizes(adess_c.build((0, 0, 0, 0), 64, bits=120, profile="column"))[0]
    with pytest.warns(UserWarning, match="only equal weights"):
        design(P, 64, 120, flash_bytes=flash, max_f=4)


def test_each_row_of_the_trade_off_is_what_build_makes():
    p = (0.1, 0.2, 0, 0.7)
    designer = Designer(p, 20, 24, flash_bytes=900, profiles=adess_c.PROFILES, max_f=MAX_F)
    rows = designer.trade_off()
    assert designer.chosen in rows
    assert {row.profile for row in rows} == set(adess_c.PROFILES)
    assert {row.fits for row in rows} == {row.dense for row in rows} == {True, False}
    for row in rows:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            assert adess_c.weights_from_distribution(p, row.f) == row.weights
        shaper = adess_c.build(row.weights, 20, bits=24, order=row.order, profile=row.profile)
        assert (row.max_level, row.blob_bytes, row.work_bytes) == (shaper.max_level, *sizes(shaper))
        measured = shaper.divergence(p), shaper.rate_loss(), shaper.average_energy()
        assert (row.divergence, row.rate_loss, row.average_energy) == pytest.approx(measured, abs=1e-8)
        assert row.fits == (row.blob_bytes <= 900)
        assert row.dense == (len(set(np.diff(shaper.levels))) <= 1)


@pytest.mark.parametrize(
    ("p", "n", "bits", "divergence"),
    [
        ((3, 3, 3, 3), 50, 80, 0.4),
        ((0, 1, 0), 9, 0, 0),
        ((1, 0, 1), 16, 16, 0),
        (P, 16, 0, -np.log2(0.4)),
        (P, 16, 32, -np.log2(P).mean() - 2),
        ((1, 1, 1e-300), 30, 20, 1 / 3),
        ((1, 1 + 1e-7), 10, 10, 0),
    ],
)
def test_degenerate_requests_have_their_known_divergence(p, n, bits, divergence):
    shaper = design(p, n, bits)
    assert (shaper.bits, shaper.divergence(p)) == (bits, pytest.approx(divergence, abs=1e-9))
    assert [weight is None for weight in shaper.weights] == [not mass for mass in p]


def test_among_many_amplitudes_it_finds_the_weights_that_are_known_to_be_best():
    amplitudes = np.arange(1, 24, 2)
    shaper = design(np.exp(-0.01 * amplitudes**2), 16, 44, amplitudes=-amplitudes, max_f=12)
    least = adess_c.build(adess_c.ask_weights(24), 16, bits=44, order="optimum").average_energy()
    assert shaper.average_energy() == pytest.approx(least)
    assert shaper.amplitudes == tuple(-amplitudes)


def test_a_long_block_fits_a_small_budget():
    shaper = design(MAXWELL, 8192, 12288, flash_bytes=16_000, max_f=2)
    assert (shaper.weights, shaper.profile, shaper.bits) == ((0, 1, 3, 6), "window", 12288)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"bits": 17}, "at most 16 bits, got 17"),
        ({"bits": None}, "bits must be an integer, got None"),
        ({"p": (1, 0, 1), "bits": 9}, "at most 8 bits"),
        ({"p": (1, -1)}, "negative"),
        ({"p": [1] * 65}, "1 to 64 entries"),
        ({"n": 10**9}, "n must be from 1 to"),
        ({"flash_bytes": -1}, "flash_bytes must be at least 0"),
        ({"ram_bytes": "2k"}, "ram_bytes must be an integer"),
        ({"profiles": ()}, "at least one profile"),
        ({"profiles": ["tabel"]}, "got 'tabel'"),
        ({"orders": 3}, "got 3"),
        ({"max_f": 0}, "max_f must be positive"),
        ({"tolerance": -1e-30}, "tolerance must not be negative"),
        ({"amplitudes": (1, 3)}, "2 amplitudes"),
    ],
)
def test_bad_requests_are_refused(change, message):
    with pytest.raises(ConfigError, match=message):
        design(**{"p": P, "n": 8, "bits": 10} | change)
