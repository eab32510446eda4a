"""Whatever `numpy.asarray` takes gives the same blocks, and bad values are named."""

import array
import pickle
import re
from fractions import Fraction

import numpy as np
import pytest
from gmpy2 import mpz
from support import enumerate_sequences, to_bits

import adess_c as adess

# 12 of the 13 bits that this trellis could carry, so that packed blocks have padding.
TRELLIS = dict(weights=(0, 1, 3, 6), n=8, max_level=13)
BOOK = np.array(enumerate_sequences(**TRELLIS))
INDICES = np.random.default_rng(0).integers(2**12, size=300)
BITS, AMPLITUDES = to_bits(INDICES, 12), BOOK[INDICES]
DTYPES = [np.dtype(code).newbyteorder(order) for code in "bBhHiIlLqQefdg" for order in "<>"] + [object]


@pytest.fixture
def shaper(backend):
    return adess.build(**TRELLIS, bits=12)


def assert_same(result, expected, dtype):
    assert type(result) is np.ndarray and result.dtype == dtype and result.flags.writeable
    assert result.shape == expected.shape and np.array_equal(result, expected)


def assert_shapes(shaper, convert, select=lambda blocks: blocks):
    """All six calls take what `convert` makes of their input."""
    bits, amplitudes = select(BITS), select(AMPLITUDES)
    packed, valid = np.packbits(bits, axis=-1), np.ones(bits.shape[:-1], bool)
    assert_same(shaper.encode(convert(BITS)), amplitudes, np.int16)
    assert_same(shaper.encode_packed(convert(np.packbits(BITS, axis=-1))), amplitudes, np.int16)
    assert_same(shaper.decode(convert(AMPLITUDES)), bits, np.uint8)
    assert_same(shaper.decode_packed(convert(AMPLITUDES)), packed, np.uint8)
    for call, expected in ((shaper.try_decode, bits), (shaper.try_decode_packed, packed)):
        result, flags = call(convert(AMPLITUDES))
        assert_same(result, expected, np.uint8)
        assert_same(flags, valid, np.bool_)


def test_every_real_dtype_in_either_byte_order_will_do(shaper):
    assert np.array_equal(shaper.encode(BITS.astype(bool)), AMPLITUDES)
    for dtype in DTYPES:
        assert np.array_equal(shaper.encode(BITS.astype(dtype)), AMPLITUDES), dtype
        assert np.array_equal(shaper.decode(AMPLITUDES.astype(dtype)), BITS), dtype


class Tensor:
    def __init__(self, values):
        self._values = values

    def __array__(self, dtype=None, copy=None):
        return self._values


class TrackedTensor(Tensor):
    """As PyTorch's, when it requires gradients."""

    requires_grad = True

    def __array__(self, dtype=None, copy=None):
        return self.numpy()

    def numpy(self, *, force=False):
        if not force:
            raise RuntimeError("Can't call numpy() on Tensor that requires grad")
        return self._values


def read_only(values):
    return np.frombuffer(values.tobytes(), values.dtype).reshape(values.shape)


def unaligned(values, dtype):
    return np.frombuffer(b"\0" + values.astype(dtype).tobytes(), dtype, offset=1).reshape(values.shape)


def field(values):
    records = np.zeros(values.shape, [("flag", "u1"), ("value", "f8")])
    records["value"] = values
    return records["value"]


CONTAINERS = {
    "lists": np.ndarray.tolist,
    "tuples": lambda values: tuple(map(tuple, values)),
    "a list of arrays": list,
    "fractions": lambda values: [list(map(Fraction, row)) for row in values.tolist()],
    "mpz": lambda values: [list(map(mpz, row)) for row in values.tolist()],
    "a memoryview": memoryview,
    "a tensor": Tensor,
    "a tensor that requires gradients": TrackedTensor,
    "a subclass": np.ma.asarray,
    "read-only": read_only,
    "Fortran order": np.asfortranarray,
    "every second column": lambda values: np.repeat(values, 2, axis=1)[:, ::2],
    "backwards": lambda values: np.flip(np.flip(values).copy()),
    "unaligned int16": lambda values: unaligned(values, np.int16),
    "unaligned float64": lambda values: unaligned(values, np.float64),
    "a field of records": field,
}


@pytest.mark.parametrize("name", CONTAINERS)
def test_any_container_will_do(shaper, name):
    assert_shapes(shaper, CONTAINERS[name])


SHAPES = {
    "one block": lambda blocks: blocks[7],
    "a batch of one": lambda blocks: blocks[:1],
    "every third": lambda blocks: blocks[::3],
    "four axes": lambda blocks: blocks.reshape(5, 6, 10, -1),
    "swapped axes": lambda blocks: blocks.reshape(5, 6, 10, -1).swapaxes(0, 2)[::-1],
    "broadcast": lambda blocks: np.broadcast_to(blocks[:3, None], (3, 200, blocks.shape[1])),
    "empty": lambda blocks: blocks[:0],
    "empty inside": lambda blocks: blocks.reshape(5, 60, -1)[:, :0],
}


@pytest.mark.parametrize("name", SHAPES)
def test_the_last_axis_is_the_block(shaper, name):
    assert_shapes(shaper, SHAPES[name], SHAPES[name])


def test_one_block_may_be_a_list_or_a_buffer(shaper):
    for convert in (list, bytearray, lambda values: array.array("H", values)):
        assert_shapes(shaper, lambda blocks, to=convert: to(blocks[0].tolist()), lambda blocks: blocks[0])
    assert np.array_equal(shaper.encode([bool(bit) for bit in BITS[0]]), AMPLITUDES[0])


def test_a_packed_block_may_be_bytes_and_its_padding_is_ignored(shaper):
    assert np.array_equal(shaper.encode_packed(b"\x12\x3f"), BOOK[0x123])
    assert np.array_equal(shaper.encode_packed(np.packbits(BITS, axis=1) | [0, 15]), AMPLITUDES)


def test_the_input_is_left_as_it_was(shaper):
    packed, amplitudes = np.full((300, 2), 255, np.uint8), np.full((300, 8), 2, np.int16)
    shaper.encode_packed(packed)
    shaper.try_decode(amplitudes)
    assert (packed == 255).all() and (amplitudes == 2).all()


def with_value(blocks, value, dtype):
    changed = blocks.astype(dtype)
    changed[271, 5] = value
    return changed


def strays(good):
    """Values that a careless cast would turn into `good`, with their dtypes."""
    wrapped = [(good + 2**8, "i2"), (good + 2**16, "i4"), (good - 2**16, "i8"), (good + 2**32, "u8")]
    close = [(good + 0.5, "f2"), (good + 2**-20, "f4"), (good + 2**-40, "f8"), (good + 2.0**32, "f8")]
    return [*wrapped, *close, (good + 2**63, "u8"), (np.nan, "f4"), (np.inf, ">f8"), (good + 2**64, object)]


def test_a_value_that_is_not_a_bit_is_named(shaper):
    for value, dtype in [(2, "u1"), (255, "u1"), (-1, "i1"), *strays(1)]:
        bits = with_value(BITS, value, dtype)
        with pytest.raises(adess.AdessError, match=r"must be 0 or 1, got .* position 5 of block 271") as e:
            shaper.encode(bits)
        assert f"got {bits.tolist()[271][5]} " in str(e.value)


def test_a_bad_value_in_a_tensor_that_requires_gradients_is_named(shaper):
    with pytest.raises(adess.AdessError, match=r"got 0\.5 at position 5 of block 271"):
        shaper.encode(TrackedTensor(with_value(BITS, 0.5, "f4")))


@pytest.mark.parametrize("value", [256, -1, 0.5])
def test_a_value_that_is_not_a_byte_is_named(shaper, value):
    with pytest.raises(adess.AdessError, match=f"from 0 to 255, got {value} at position 1 of block 0"):
        shaper.encode_packed([0, value])


def test_a_value_that_is_not_an_amplitude_is_named_or_flagged(shaper):
    for value, dtype in [(2, "i2"), (0, "i2"), (9, "u1"), (-3, "i1"), *strays(1)]:
        amplitudes = with_value(AMPLITUDES, value, dtype)
        with pytest.raises(adess.InvalidSequenceError, match=r"block 271 .* position 5 is not one of") as e:
            shaper.decode(amplitudes)
        assert f"amplitude {amplitudes.tolist()[271][5]} " in str(e.value)
        assert ("drop the signs" in str(e.value)) == (value == -3)
        assert np.flatnonzero(~shaper.try_decode(amplitudes)[1]).tolist() == [271]


@pytest.mark.parametrize(
    "block, reason, message",
    [
        ([7, 7, 7, 7, 1, 1, 1, 4], "symbol", "amplitude 4 at position 7 is not one of 1, 3, 5, 7"),
        ([7, 7, 3, 3, 1, 1, 1, 1], "level", "level 14 is over the threshold 13"),
        (BOOK[2**12], "index", "needs 13 bits, and a block has 12"),
    ],
)
def test_the_first_invalid_block_is_named_with_its_reason(shaper, block, reason, message):
    amplitudes, bits = AMPLITUDES.copy(), BITS.copy()
    amplitudes[[123, 280]], bits[[123, 280]] = block, 0
    with pytest.raises(adess.InvalidSequenceError, match=f"block 123 .*{message}") as caught:
        shaper.decode(amplitudes.reshape(3, 100, 8))
    error = pickle.loads(pickle.dumps(caught.value))  # as it comes back from another process
    assert (error.reason, error.block, str(error)) == (reason, 123, str(caught.value))
    result, valid = shaper.try_decode(amplitudes)
    assert np.array_equal(result, bits) and np.flatnonzero(~valid).tolist() == [123, 280]


@pytest.mark.parametrize(
    "values, message",
    [
        ([1] * 7, "along the last axis, got 7"),
        ([1] * 24, "along the last axis, got 24"),
        ([], "along the last axis, got 0"),
        (np.ones((12, 8, 3)), "got 3 (shape (12, 8, 3))"),
        ([[1] * 8, [1] * 12], "rows of unequal length"),
        (1, "along the last axis, got 1"),
        (None, "along the last axis, got None"),
        ("11111111", "along the last axis, got '11111111'"),
    ],
)
def test_input_of_the_wrong_shape_is_named(values, message):
    shaper = adess.build(**TRELLIS, bits=12)
    for call in (shaper.encode, shaper.encode_packed, shaper.decode, shaper.try_decode, shaper.decode_index):
        with pytest.raises(adess.AdessError, match=re.escape(message)):
            call(values)


@pytest.mark.parametrize(
    "value, message", [(None, "None"), ("1", "['1', "), (1j, "[1j, "), (np.timedelta64(1, "s"), "[datetime")]
)
def test_values_that_are_not_real_numbers_are_named(value, message):
    shaper = adess.build(**TRELLIS, bits=12)
    for call, width in ((shaper.encode, 12), (shaper.try_decode, 8)):
        with pytest.raises(adess.AdessError, match=re.escape(f"must be real numbers, got {message}")):
            call([value] * width)


def test_single_indices_reach_past_the_bits_of_a_block(shaper):
    last = len(BOOK) - 1
    for index in (last, mpz(last), np.uint16(last)):
        assert_same(shaper.encode_index(index), BOOK[last], np.int16)
    index = shaper.decode_index(BOOK[last])
    assert index == last and isinstance(index, mpz)
    with pytest.raises(adess.InvalidSequenceError, match=r"one block, got shape \(2, 8\)"):
        shaper.decode_index(BOOK[:2])


@pytest.mark.parametrize("index", [-1, len(BOOK), 0.5, None])
def test_a_bad_index_is_named(index):
    with pytest.raises(adess.AdessError, match=f"the index must be .*, got {index}"):
        adess.build(**TRELLIS).encode_index(index)
