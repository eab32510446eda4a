import numpy as np
import pytest

from adess_c import AdessError
from adess_c.link import Ccdm, LdpcCode, Qam, QamPas, Uniform, add_noise, ess


def standard_axis(bits):
    """TS 38.211, 5.1.3 to 5.1.7: (1 - 2 b0) (4 - (1 - 2 b2) (2 - (1 - 2 b4))), and its like."""
    value = 0
    for depth, bit in enumerate(bits.T[::-1].astype(int)):
        value = (1 - 2 * bit) * (2**depth - value)
    return value


def standard_points(labels):
    return standard_axis(labels[:, 0::2]) + 1j * standard_axis(labels[:, 1::2])


@pytest.mark.parametrize(("size", "power"), [(2, 2), (4, 10), (6, 42), (8, 170), (10, 682)])
def test_the_points_are_those_of_the_standard(size, power):
    qam = Qam(size)
    assert [int("".join(map(str, row)), 2) for row in qam.labels] == list(range(2**size))
    assert qam.points == pytest.approx(standard_points(qam.labels) / np.sqrt(power))


@pytest.mark.parametrize("size", [2, 4, 6, 8, 10])
@pytest.mark.parametrize("shape", [(), (19,), (3, 1), (3, 19)])
def test_llrs_are_the_log_ratio_of_the_symbols_posteriors(size, shape, backend):
    rng = np.random.default_rng(size)
    prior = rng.dirichlet(np.ones(2 ** (size // 2 - 1)))
    qam, variance = Qam(size, prior), rng.uniform(0.05, 0.5, shape)
    points = standard_points(qam.labels)
    p = prior[abs(points.real).astype(int) // 2] * prior[abs(points.imag).astype(int) // 2] / 4
    points /= np.sqrt(p @ abs(points) ** 2)
    assert (qam.points, qam.probabilities) == (pytest.approx(points), pytest.approx(p))
    received = (rng.normal(size=(19, 3)) + 1j * rng.normal(size=(19, 3))).T * 0.7
    metrics = np.log(p) - abs(received[..., None] - points) ** 2 / variance[..., None]
    zero, one = (
        np.logaddexp.reduce(np.where(qam.labels == bit, metrics[..., None], -np.inf), axis=2)
        for bit in (0, 1)
    )
    expected = (zero - one).reshape(3, -1)
    np.testing.assert_allclose(qam.demap(received, variance).clip(-70, 70), expected.clip(-70, 70), atol=1e-4)


def test_no_noise_gives_sure_bits_and_a_total_fade_only_the_prior():
    qam = Qam(4, [0.75, 0.25])
    assert ((qam.demap(qam.points, 0) < 0) == qam.labels.ravel()).all()
    faded = qam.demap([complex(np.nan, np.inf), 1], [np.inf, 1])[:4]
    assert faded == pytest.approx([0, 0, np.log(3), np.log(3)], abs=1e-5)


@pytest.mark.parametrize(
    ("matcher", "size", "code"),
    [
        (lambda: ess(256, 384), 6, "3/4B"),
        (lambda: ess(192, 288), 8, "2/3A"),
        (lambda: Ccdm([130, 62]), 8, "1/2"),
        (lambda: Uniform(256), 6, "1/2"),
    ],
)
def test_a_frame_crosses_a_fading_channel_through_someone_elses_code(matcher, size, code):
    rng, code = np.random.default_rng(0), LdpcCode(code)
    pas = QamPas(matcher(), code.k, bits_per_symbol=size)
    data = rng.integers(2, size=(2, 100, pas.data_bits))
    words = code.encode(pas.shape(data))
    symbols = pas.modulate(words)
    assert np.mean(abs(symbols) ** 2) == pytest.approx(1, abs=0.01)
    assert (symbols == pas.qam.points[words[..., pas.label_positions] @ 2 ** np.arange(size)[::-1]]).all()
    fade = add_noise(np.zeros_like(symbols), 1, rng)
    received = add_noise(fade * symbols, 0.002, rng)
    llrs = pas.demap(received / fade, 0.002 / abs(fade) ** 2)
    assert ((llrs < 0) != words).sum() > 500
    restored, valid = pas.deshape(code.decode(llrs).bits[..., : code.k])
    assert valid.all()
    assert (restored == data).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Qam(5), "must be even, got 5"),
        (lambda: Qam(16), "2 to 14, got 16"),
        (lambda: Qam(6, [1, 1]), "prior"),
        (lambda: Qam(4).modulate([0] * 6), "multiple of 4"),
        (lambda: Qam(4).demap([1.0, 2.0], 1), "must be complex numbers"),
        (lambda: Qam(4).demap([1j], -1), "variance .* got -1"),
        (lambda: Qam(4).demap([complex(np.nan)], 1), "NaN"),
        (lambda: QamPas(ess(33, 48), 80, bits_per_symbol=6), "must be even, got 33"),
        (lambda: QamPas(ess(32, 48), 63, bits_per_symbol=8), "take k = 64"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(AdessError, match=message):
        call()
