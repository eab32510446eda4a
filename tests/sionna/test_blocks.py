"""Our blocks against the mapper, demapper and code of Sionna. Each silent mistake of a chain fails a test."""

import copy

import numpy as np
import pytest

import adess_c as adess
from adess_c import AdessError, ConfigError
from adess_c.link import Ccdm, Qam, Uniform, ess, reverse_ess

pytestmark = pytest.mark.tools


def table():
    return adess.build((0, 1, 3, 6), 128, max_level=220, profile="rounded", mantissa_bits=9, adaptive=True)


# The matcher, the bits of a symbol, and k.
CHAINS = {
    "16-QAM": (lambda: ess(128, 80, ask=4), 4, 192),
    "64-QAM in four blocks": (lambda: ess(128, 192).frame(512, bits=768), 6, 1280),
    "64-QAM by CCDM": (lambda: Ccdm([60, 40, 20, 8]), 6, 320),
    "64-QAM with falling amplitudes": (lambda: reverse_ess(128, 192), 6, 330),
    "256-QAM": (lambda: ess(128, 300, ask=16), 8, 450),
    "256-QAM, partly shaped at rate 730/1024": (lambda: table().frame(256, bits=400), 8, 730),
    "1024-QAM": (lambda: ess(96, 300, ask=32), 10, 430),
    "1024-QAM, one bit shaped in uneven blocks": (
        lambda: adess.build((0, 1), 40, max_level=12, adaptive=True).frame(94, bits=60),
        10,
        300,
    ),
}


@pytest.fixture(params=CHAINS)
def tx(request, ours):
    matcher, size, k = CHAINS[request.param]
    return ours.Transmitter(matcher(), num_bits_per_symbol=size, k=k)


@pytest.fixture
def small(ours):
    return ours.Transmitter(ess(128, 192), num_bits_per_symbol=6, k=330)


def source(phy, tx, *batch):
    return phy.mapping.BinarySource()([*batch, tx.data_bits])


def grid(phy, size):
    """Sionna's points as odd whole numbers."""
    return phy.mapping.qam(size, normalize=False)


def probabilities(phy, tx):
    """Of Sionna's points, from the matcher alone: each of its amplitudes stands for a group of neighbours."""
    matcher, points = tx.pas.matcher, grid(phy, tx.num_bits_per_symbol)
    p = matcher.amplitude_distribution()[np.argsort(matcher.amplitudes)]
    group = 2 ** (tx.num_bits_per_symbol // 2) // len(p)
    p = p[abs(points.real).astype(int) // group] * p[abs(points.imag).astype(int) // group]
    return p / p.sum()


def shaped_points(phy, tx):
    points = grid(phy, tx.num_bits_per_symbol)
    return points / np.sqrt(probabilities(phy, tx) @ abs(points) ** 2)


@pytest.mark.parametrize("size", [2, 4, 6, 8, 10])
def test_the_labels_are_those_of_sionnas_mapper(size, phy, torch):
    """That is the order 01, 00, 10, 11 of the amplitudes, the sign first, and I and Q in turns."""
    qam = Qam(size)
    mapped = phy.mapping.Mapper("qam", size)(torch.tensor(qam.labels.ravel(), dtype=torch.float32))
    np.testing.assert_allclose(qam.points, mapped, atol=1e-6)


def test_the_symbols_are_a_5g_code_word_through_sionnas_mapper(tx, phy, torch):
    data = source(phy, tx, 5)
    words = phy.fec.ldpc.LDPC5GEncoder(tx.k, tx.n)(torch.tensor(tx.pas.shape(data), dtype=torch.float32))
    labels = words[:, tx.pas.label_positions.ravel()]
    assert sorted(tx.pas.label_positions.ravel()) == list(range(tx.n))
    mapped = phy.mapping.Mapper("qam", tx.num_bits_per_symbol)(labels)
    scale = abs(shaped_points(phy, tx)[0] / phy.mapping.qam(tx.num_bits_per_symbol)[0])
    np.testing.assert_allclose(tx(data), scale * mapped.numpy(), atol=1e-5)


def test_the_matchers_amplitudes_are_sent_at_unit_power(tx, phy, torch):
    """Amplitude bits that are punctured or interleaved would still decode, but at more power."""
    data, matcher = source(phy, tx, 2000), tx.pas.matcher
    symbols = tx(data)
    assert (symbols.shape, symbols.dtype) == ((2000, matcher.n // 2), torch.complex64)
    assert float(symbols.abs().square().mean()) == pytest.approx(1, abs=0.01)
    unit = abs(shaped_points(phy, tx).real).min()
    amplitudes = (torch.view_as_real(symbols).abs().flatten(1) / unit).round().numpy()
    group = 2 ** (tx.num_bits_per_symbol // 2) // len(matcher.amplitudes)
    assert (amplitudes // group == matcher.encode(data.numpy()[:, : matcher.bits]) // 2).all()
    assert tx.data_bits == matcher.bits + tx.k - matcher.n * np.log2(len(matcher.amplitudes))


@pytest.mark.parametrize("shape", [(), (3, 1), "symbols"])
def test_llrs_have_sionnas_sign_and_variance_and_the_priors_of_the_symbols(shape, tx, ours, phy, torch):
    size, symbols = tx.num_bits_per_symbol, tx(source(phy, tx, 3))
    no = (0.5 + torch.rand(symbols.shape if shape == "symbols" else shape)) * 8 / 2**size
    y = phy.channel.AWGN()(symbols, no)
    points = torch.tensor(shaped_points(phy, tx), dtype=torch.complex64)
    constellation = phy.mapping.Constellation("custom", size, points=points, normalize=False)
    prior = torch.tensor(probabilities(phy, tx), dtype=torch.float32).log()
    logits = phy.mapping.SymbolDemapper(constellation=constellation)(y, no, prior)
    expected = phy.mapping.SymbolLogits2LLRs("app", size)(logits)
    llrs = ours.Receiver(tx).llrs(y, no)[:, tx.pas.label_positions]
    np.testing.assert_allclose(llrs.clip(-60, 60), expected.clip(-60, 60), atol=2e-3)


def test_frames_cross_a_fading_channel(tx, ours, phy, torch):
    data, no = source(phy, tx, 2, 3), 0.05 / 2**tx.num_bits_per_symbol
    symbols = tx(data)
    fade = phy.utils.complex_normal(symbols.shape)
    y = phy.channel.AWGN()(fade * symbols, no)
    restored, valid = ours.Receiver(tx, return_valid=True)(y / fade, no / fade.abs().square())
    assert torch.equal(restored, data) and valid.shape == (2, 3) and valid.all()


@pytest.mark.parametrize("size", [4, 6, 8, 10])
def test_uniform_signalling_is_sionnas_own_chain(size, ours, phy):
    tx = ours.Transmitter(Uniform(120, 2 ** (size // 2)), num_bits_per_symbol=size, k=200)
    data = source(phy, tx, 4)
    words = phy.fec.ldpc.LDPC5GEncoder(200, 60 * size, num_bits_per_symbol=size)(data)
    np.testing.assert_allclose(tx(data), phy.mapping.Mapper("qam", size)(words), atol=1e-6)
    assert (ours.Receiver(tx)(tx(data), 0.01) == data).all()


def test_shaped_64_qam_works_where_uniform_qam_of_the_same_rate_fails(ours, phy):
    errors = []
    for matcher, k in [(ess(128, 192).frame(512, bits=768), 1280), (Uniform(512), 1024)]:
        tx = ours.Transmitter(matcher, num_bits_per_symbol=6, k=k)
        data, no = source(phy, tx, 200), 10 ** (-13.5 / 10)
        errors.append(int((ours.Receiver(tx)(phy.channel.AWGN()(tx(data), no), no) != data).any(-1).sum()))
        assert tx.rate == 4
    # Chains written apart from ours lose 2.2 % and 61 % of their frames.
    assert errors[0] < 14 and 95 < errors[1] < 150


@pytest.mark.parametrize("batch", [(), (0,), (1,), (2, 1, 3), (2, 0)])
def test_any_batch_shape(batch, small, ours, phy, torch):
    data = source(phy, small, *batch)
    symbols = small(data)
    assert symbols.shape == (*batch, 64)
    assert torch.equal(ours.Receiver(small)(symbols, 0.01), data)


def test_other_types_and_tensors_that_require_gradients(small, ours, phy, torch):
    data, rx = source(phy, small, 3), ours.Receiver(small, num_iter=5, cn_update="minsum")
    symbols = small(data)
    for bits in (data.clone().requires_grad_(), data.bool(), data.long(), data.half(), data.numpy()):
        assert torch.equal(small(bits), symbols)
    y, no = symbols.clone().requires_grad_(), torch.tensor(0.01, requires_grad=True)
    for arguments in [
        (y, no),
        (symbols.conj().resolve_conj().conj(), 0),
        (symbols.numpy(), np.float64(0.01)),
    ]:
        assert torch.equal(rx(*arguments), data)
    assert rx.decoder.num_iter == 5
    assert torch.equal(copy.deepcopy(small)(data), symbols)


@pytest.mark.parametrize("matcher", [lambda: ess(64, 96), lambda: table().frame(200, bits=300)])
def test_a_shaper_and_a_frame_take_tensors_that_require_gradients(matcher, torch):
    matcher = matcher()
    bits = np.random.default_rng(0).integers(2, size=(3, matcher.bits))
    amplitudes = matcher.encode(torch.tensor(bits, dtype=torch.float32, requires_grad=True))
    assert (amplitudes == matcher.encode(bits)).all()
    assert (matcher.decode(torch.tensor(amplitudes, dtype=torch.float32, requires_grad=True)) == bits).all()


def test_double_precision_and_compiled_models(ours, phy, torch):
    tx = ours.Transmitter(ess(128, 192), num_bits_per_symbol=6, k=330, precision="double")
    rx, data = ours.Receiver(tx), source(phy, tx, 2)
    assert (tx(data).dtype, rx(tx(data), 0.01).dtype) == (torch.complex128, torch.float64)
    assert (torch.compile(lambda bits: rx(tx(bits), 0.01), backend="eager")(data) == data).all()


def test_a_frame_that_the_matcher_never_sends_is_flagged(small, ours, torch):
    loudest = ours.Transmitter(reverse_ess(128, 192), num_bits_per_symbol=6, k=330)
    y = loudest(torch.ones(loudest.data_bits)) / loudest.pas.qam.scale * small.pas.qam.scale
    data, valid = ours.Receiver(small, return_valid=True)(y, 0.001)
    assert not valid and not data[:192].any() and data[192:].all()


@pytest.mark.filterwarnings("ignore:Effective coderate")
@pytest.mark.parametrize(
    ("n", "size", "k"), [(128, 6, 256), (128, 6, 380), (512, 6, 1024), (256, 8, 5), (96, 8, 200)]
)
def test_a_layout_that_cannot_work_names_the_nearest_k_that_does(n, size, k, ours, phy):
    def works(k):
        try:
            return k - 2 * phy.fec.ldpc.LDPC5GEncoder(k, n * size // 2).z >= 2 * n
        except ValueError:
            return False

    matcher = Ccdm([n // 4] * 4)
    with pytest.raises(ConfigError, match=rf"k = {k} does not work.* nearest k that works is \d+$") as error:
        ours.Transmitter(matcher, num_bits_per_symbol=size, k=k)
    nearest = int(str(error.value).split()[-1])
    assert ours.Transmitter(matcher, num_bits_per_symbol=size, k=nearest).k == nearest
    step = 1 if k < nearest else -1
    assert works(nearest) and not any(
        map(works, range(nearest - step, k, -step * (1 + abs(k - nearest) // 20)))
    )


@pytest.mark.filterwarnings("ignore:Effective coderate")
def test_the_search_for_k_knows_sionnas_codes(ours, phy):
    edges = [
        (k + more, n)
        for k, n in [(11, 40), (192, 400), (292, 330), (560, 900), (640, 1000)]
        for more in (0, 1)
    ]
    edges += [(670, 1000), (671, 1000), (199, 1000), (200, 1000), (950, 1000), (951, 1000)]
    edges += [
        (3824, 8000),
        (3825, 8000),
        (3825, 12000),
        (3840, 16000),
        (3841, 16000),
        (8448, 9600),
        (8449, 9600),
    ]
    for k, n in edges:
        try:
            punctured = 2 * phy.fec.ldpc.LDPC5GEncoder(k, n).z
        except ValueError:
            punctured = None
        assert ours._punctured(k, n) == punctured, (k, n)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda ours, tx: ours.Transmitter(ess(33, 48), num_bits_per_symbol=6, k=90), "even, got 33"),
        (lambda ours, tx: ours.Transmitter(ess(64, 96), num_bits_per_symbol=5, k=90), "even, got 5"),
        (lambda ours, tx: ours.Transmitter(ess(64, 96), num_bits_per_symbol=4, k=90), "4 amplitudes"),
        (lambda ours, tx: ours.Transmitter(ess(128, 192), num_bits_per_symbol=6, k=330.5), "330.5"),
        (lambda ours, tx: ours.Transmitter(Ccdm([2048, 0, 0, 0]), num_bits_per_symbol=6, k=-1), "k = -1"),
        (lambda ours, tx: ours.Transmitter(table().frame(8000, bits=8), num_bits_per_symbol=6, k=9), "No k"),
        (lambda ours, tx: ours.Transmitter("ess", num_bits_per_symbol=6, k=90), "Matcher protocol"),
        (lambda ours, tx: tx(np.zeros(5)), r"\(\.\.\., 266\)"),
        (lambda ours, tx: tx(np.full(266, 0.5)), "0 or 1, got 0.5"),
        (lambda ours, tx: ours.Receiver(tx.pas), "needs its Transmitter"),
        (lambda ours, tx: ours.Receiver(tx, hard_out=False), "hard_out"),
        (lambda ours, tx: ours.Receiver(tx)(np.zeros(64), 1), "must be complex"),
        (lambda ours, tx: ours.Receiver(tx)(np.zeros(31, complex), 1), r"\(\.\.\., 64\)"),
        (lambda ours, tx: ours.Receiver(tx)(np.zeros(64, complex), -1), "got -1"),
        (lambda ours, tx: ours.Receiver(tx)(np.zeros((3, 64), complex), np.ones(3)), "do not broadcast"),
    ],
)
def test_bad_input_is_named(call, message, ours, small):
    with pytest.raises(AdessError, match=message):
        call(ours, small)
