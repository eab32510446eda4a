import pickle

import numpy as np
import pytest
from support import ROOT, blocks

import adess_c as adess
from adess_c import AdessError, ConfigError
from adess_c.link import (
    Ask,
    AverageAwgn,
    Ccdm,
    LdpcCode,
    Link,
    Matcher,
    Pas,
    Uniform,
    add_noise,
    ess,
    oess,
    reverse_ess,
    simulate,
)

MATCHERS = {
    "uniform": lambda: Uniform(32),
    "ess": lambda: ess(32, 48),
    "oess": lambda: oess(32, 48),
    "reverse ess": lambda: reverse_ess(32, 48),
    "ccdm": lambda: Ccdm([12, 9, 7, 4]),
    "loaded blob": lambda: adess.load(adess.build((2, None, 1, 0), 32, bits=40).to_bytes()),
    "own amplitudes": lambda: adess.build((0, 1, 2, 3), 32, bits=50, amplitudes=(9, 2, 20, 14)),
}


def random_bits(*shape):
    return np.random.default_rng(1).integers(2, size=shape, dtype=np.uint8)


def test_the_labels_of_8_ask_are_the_documented_ones():
    assert Ask(8).points.tolist() == [-7, -5, -3, -1, 1, 3, 5, 7]
    labels = ["".join(map(str, row)) for row in Ask(8).labels]
    assert labels == ["101", "111", "011", "001", "000", "010", "110", "100"]


@pytest.mark.parametrize("m", [2, 4, 8, 16, 128])
def test_neighbouring_points_differ_in_one_bit(m):
    ask = Ask(m)
    assert (np.diff(ask.labels.astype(int), axis=0) != 0).sum(axis=1).tolist() == [1] * (m - 1)
    assert ask.modulate(ask.labels).ravel().tolist() == list(range(1 - m, m, 2))


@pytest.mark.parametrize(("m", "n"), [(2, 5), (4, 16), (8, 69), (16, 40), (128, 3)])
@pytest.mark.parametrize("varying", [False, True])
def test_llrs_are_the_log_ratio_of_the_posteriors(m, n, varying, backend):
    rng, ask = np.random.default_rng(m), Ask(m)
    variance = m / 10 * (rng.uniform(1, 9, (6, n)) if varying else np.array(1))
    prior, received = rng.dirichlet(np.ones(m // 2)), rng.uniform(-m - 1, m + 1, (6, n))
    distances = (received[..., None] - ask.points) ** 2
    metrics = np.log(np.r_[prior[::-1], prior]) - distances / (2 * variance[..., None])
    zero, one = (
        np.logaddexp.reduce(np.where(ask.labels == bit, metrics[..., None], -np.inf), axis=2)
        for bit in (0, 1)
    )
    expected = np.concatenate([(zero - one)[..., :-1].reshape(6, -1), (zero - one)[..., -1]], axis=1)
    llrs = ask.demap(received, variance, prior)
    np.testing.assert_allclose(llrs.clip(-70, 70), expected.clip(-70, 70), atol=2e-5 * m)  # float32


def test_extreme_samples_and_impossible_amplitudes_give_finite_llrs_of_the_right_sign(backend):
    llrs = Ask(8).demap([[np.inf], [-1e30], [3], [-1]], 1e-9, [0.5, 0, 0.5, 0])
    assert np.isfinite(llrs).all()
    assert (llrs < 0)[[0, 1, 3]].astype(int).tolist() == [[1, 1, 0], [1, 1, 1], [0, 0, 1]]


@pytest.mark.parametrize("name", MATCHERS)
def test_every_matcher_works_around_someone_elses_code(name):
    matcher = MATCHERS[name]()
    assert isinstance(matcher, Matcher)
    pas, generator = Pas(matcher, k=72), random_bits(72, 24)
    data = random_bits(2, 500, pas.data_bits)
    information = pas.shape(data)
    words = np.concatenate([information, information @ generator % 2], axis=-1)
    symbols = pas.modulate(words)
    assert (abs(symbols) == matcher.encode(data[..., : matcher.bits])).all()
    assert ((symbols < 0) == np.concatenate([data[..., matcher.bits :], words[..., 72:]], axis=-1)).all()
    assert (words[..., pas.label_positions] == pas.ask.labels[np.searchsorted(pas.ask.points, symbols)]).all()
    assert pas.prior == pytest.approx([np.mean(abs(symbols) == a) for a in pas.ask.amplitudes], abs=0.01)
    assert pas.rate == (matcher.bits + 8) / 32
    decided = pas.demap(add_noise(symbols, 0.01, 0), 0.01) < 0
    restored, valid = pas.deshape(decided[..., pas.systematic_positions])
    assert valid.all()
    assert (restored == data).all()


@pytest.mark.parametrize("labelling", ["gray", "3gpp"])
@pytest.mark.parametrize("name", ["ess", "reverse ess", "ccdm", "loaded blob"])
def test_partial_shaping_picks_groups_of_amplitudes_and_gives_parity_the_low_bits(name, labelling):
    matcher = MATCHERS[name]()
    pas = Pas(matcher, k=106, ask=Ask(32, labelling), punctured=10)
    data, parity = random_bits(2000, pas.data_bits), random_bits(64, 2000).T
    words = np.concatenate([pas.shape(data)[:, 10:], parity], axis=1)
    symbols = pas.modulate(words)
    assert pas.data_bits == matcher.bits + 42
    assert (abs(symbols) // 8 == matcher.encode(data[:, : matcher.bits]) // 2).all()
    assert ((symbols < 0) == data[:, -32:]).all()
    assert (words[:, pas.label_positions] == pas.ask.labels[np.searchsorted(pas.ask.points, symbols)]).all()
    assert pas.prior == pytest.approx([np.mean(abs(symbols) == a) for a in pas.ask.amplitudes], abs=0.005)
    decided = pas.demap(symbols, np.full(32, 0.01)) < 0
    assert (decided == words).all()
    unsent = data[:, matcher.bits : matcher.bits + 10]
    restored, valid = pas.deshape(np.hstack([unsent, decided[:, pas.systematic_positions]]))
    assert valid.all()
    assert (restored == data).all()


@pytest.mark.parametrize("profile", ["table", "rounded", "column", "window"])
def test_a_link_fills_its_code_word_with_the_blocks_of_a_short_blob(profile):
    shaper = adess.build((0, 1, 3, 6), 64, bits=96, profile=profile)
    link, bits = Link(shaper, "3/4B"), random_bits(5, 4, 96)
    assert (link.name, link.rate) == ("shaper", 1.75)
    assert (link.pas.matcher.encode(bits.reshape(5, 384)) == shaper.encode(bits).reshape(5, 256)).all()


@pytest.mark.parametrize(("n", "bits", "filled"), [(100, 150, 384), (90, 143, 406), (300, 400, 341)])
def test_an_adaptive_blob_fills_any_code_word_at_its_own_rate(n, bits, filled):
    table = adess.build((0, 1, 3, 6), n, bits=bits, adaptive=True)
    link = pickle.loads(pickle.dumps(Link(table, "5/6")))
    assert (link.pas.matcher.n, link.pas.matcher.bits) == (256, filled)
    assert Link(table, "5/6", bits=301).pas.data_bits == 301 + 128
    assert simulate(link, AverageAwgn(30), 20).frame_errors == 0


def test_the_rate_falls_to_what_shorter_blocks_carry():
    table = adess.build((0, 1, 1, None), 12, max_level=12, adaptive=True)
    # It has all 3**n sequences: 19 bits in 12 amplitudes, and 17 in 11.
    assert Link(table, "5/6").pas.matcher.bits == 14 * 19 + 8 * 17 < 256 * 19 // 12


def test_the_examples_of_the_manual_restore_their_data():
    names = {}
    exec("".join(blocks((ROOT / "docs/link.md").read_text(), "python")), names)
    assert names["tally"].frames == 20_000 and (names["restored"] == names["data"]).all()


def test_the_demapper_takes_the_matchers_distribution_as_its_prior():
    llrs = Pas(Ccdm([4, 3, 2, 1]), k=20).demap(np.zeros(10), 1e9)
    assert llrs[:2] == pytest.approx(np.log([7 / 3, 5 / 5]), abs=1e-5)


def test_reverse_ess_sends_m_minus_each_amplitude_of_ess():
    bits = random_bits(50, 60)
    assert (reverse_ess(24, 60, ask=16).encode(bits) == 16 - ess(24, 60, ask=16).encode(bits)).all()


def test_a_sequence_outside_the_code_book_is_flagged():
    pas = Pas(ess(32, 48), k=64)
    assert pas.deshape(pas.ask.label_bits([[1] * 32, [7] * 32]))[1].tolist() == [True, False]
    bits, valid = Uniform(2).try_decode([[7, 3], [7, 2]])
    assert (bits.tolist(), valid.tolist()) == ([[1, 0, 0, 1], [0, 0, 0, 0]], [True, False])


def test_rate_one_half_is_too_low_for_shaped_8_ask_but_not_for_4_ask_or_uniform():
    with pytest.raises(ConfigError, match="384/768 is too low for PAS: 8-ASK needs at least 2/3"):
        Link(Ccdm([64] * 4), "1/2")
    assert Link(Uniform(256), "1/2").rate == 1.5
    assert Link(Ccdm([284, 100], bits=288), "1/2").rate == 0.75


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Link(Uniform(224), LdpcCode("5/6")), "224 symbols hold 672 code bits, but the code has 768"),
        (lambda: Link(ess(100, 150), "5/6"), "adaptive blob, or one whose n divides 256"),
        (lambda: Link(ess(64, 96), "5/6", bits=500), "cannot carry 500 bits"),
        (lambda: Link(ess(16, 40, ask=32), "5/6"), "do not fill symbols of 5 bits"),
        (lambda: Link(Ccdm([64] * 4), "5/6", bits=7), "takes 500 bits, not 7"),
        (lambda: Pas(ess(32, 48), 70, ask=16, punctured=8), "2/4 and 8 punctured bits, so take k = 72"),
        (lambda: Pas(ess(32, 48), 64, ask=4), "4 amplitudes, but the constellation only 2"),
        (lambda: Pas(MATCHERS["own amplitudes"](), 70, ask=16), r"got \(2, 9, 14, 20\)"),
        (lambda: Ask(8, "natural"), "gray, 3gpp"),
        (lambda: Ask(8).demap([1.0, 2.0], [1, np.nan]), "variance .* got nan"),
        (lambda: Ask(8).demap([1.0, 2.0], [1, 1, 1]), r"shape \(3,\) do not broadcast"),
        (lambda: Pas(Ccdm([2, 2, 2]), 12), r"1, 2, 4.*got \[1, 3, 5\]"),
        (lambda: Ask([-1, 1]), "positive"),
        (lambda: Link("gess", "5/6"), "Matcher protocol"),
        (lambda: Ask(8).label_bits(np.int16([1, -3])), "got -3"),
        (lambda: Ask(8).label_bits([1, 65537]), "got 65537"),
        (lambda: Ask(8).modulate([0, 1]), "multiple of 3"),
        (lambda: Ask(8).read_labels([0, 1], 2), r"\(\.\.\., 4\)"),
        (lambda: Ask(8).demap([1.0], 0), "variance .* got 0"),
        (lambda: Ask(8).demap([1.0], 1, [1, 1]), "prior"),
        (lambda: Pas(Uniform(4), 8).shape([0.5] * 8), "0 or 1, got 0.5"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(AdessError, match=message):
        call()
