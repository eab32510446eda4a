"""An atheris target for `load` and all that a loaded shaper offers.

    python tests/fuzz/blob_seeds.py corpus
    python tests/fuzz/fuzz_blob.py corpus -max_len=4096 -timeout=20 -rss_limit_mb=1024 -max_total_time=600

A forged blob must raise AdessError, or else be the very blob that its parameters build.
"""

import pickle
import sys
import warnings
import zlib
from contextlib import suppress
from random import Random

import atheris
import numpy as np

with atheris.instrument_imports(include=["adess_c"]):
    import adess_c

HEADER_WORDS, SIZE = 20, 2
PARAMETERS = ("weights", "n", "bits", "max_level", "amplitudes", "order", "profile", "mantissa_bits", "band")


def mutate(data, max_size, seed):
    """Most mutations keep the length and change a word, as any other fails the validator."""
    random = Random(seed)
    if len(data) < 4 * HEADER_WORDS or random.random() < 0.2:
        return atheris.Mutate(data, max_size)
    at = 4 * random.randrange(min(len(data) // 4, random.choice([40, len(data)])))
    near = random.choice([int.from_bytes(data[at : at + 4], "little"), 1 << random.randrange(33)])
    return data[:at] + ((near + random.randint(-2, 2)) % 2**32).to_bytes(4, "little") + data[at + 4 :]


def forge(data):
    """The input with a right size and CRC."""
    body = bytearray(data[: len(data) // 8 * 8 - 4])
    body[4 * SIZE : 4 * SIZE + 4] = (len(body) + 4).to_bytes(4, "little")
    return bytes(body) + zlib.crc32(body).to_bytes(4, "little")


def uses(shaper):
    """All that rests on the blob's counts. A sound blob refuses none of it."""
    ones = np.ones(shaper.bits, np.uint8)
    lightest = [shaper.amplitudes[shaper.weights.index(0)]] * shaper.n
    return [
        shaper.check,
        lambda: shaper.backend,
        lambda: shaper.decode(shaper.encode(ones)).tolist(),
        lambda: shaper.decode_packed(shaper.encode_packed(np.packbits(ones))).tolist(),
        lambda: [part.tolist() for part in shaper.try_decode(lightest)],
        lambda: [part.tolist() for part in shaper.try_decode_packed(lightest)],
        lambda: shaper.decode_index(shaper.encode_index(shaper.num_sequences - 1)),
        lambda: shaper.amplitude_distribution().tolist(),
        shaper.average_energy,
        shaper.rate_loss,
        lambda: shaper.divergence([1] * len(shaper.amplitudes)),
        shaper.footprint,
    ]


def test_one_input(data):
    with suppress(adess_c.BlobError):
        adess_c.load(data)
    if len(data) < 4 * HEADER_WORDS:
        return
    blob = forge(data)
    try:
        shaper = adess_c.load(blob)
    except adess_c.BlobError:
        return
    parameters = {name: getattr(shaper, name) for name in PARAMETERS}
    if shaper.adaptive:
        parameters |= {"adaptive": True, "band": None}
    assert pickle.loads(pickle.dumps(shaper)).to_bytes() == blob
    assert shaper.crc == zlib.crc32(blob[:-4]) and repr(shaper) and shaper.levels[0] == 0
    try:
        shaper.check()
    except adess_c.BlobError:
        with suppress(adess_c.BlobError):
            Random(blob).choice(uses(shaper))()
            raise AssertionError("an unsound blob gave an answer") from None
        return
    rebuilt = adess_c.build(**parameters)
    assert rebuilt.to_bytes() == blob
    assert [use() for use in uses(shaper)] == [use() for use in uses(rebuilt)]
    assert shaper.decode(shaper.encode(np.ones(shaper.bits))).all()


if __name__ == "__main__":
    warnings.simplefilter("error")
    warnings.filterwarnings("ignore", "max_level=.* is more than any block")
    atheris.Setup(sys.argv, test_one_input, custom_mutator=mutate)
    atheris.Fuzz()
