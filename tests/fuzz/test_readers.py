"""A short, seeded run of the readers' fuzz targets."""

from random import Random

import pytest
from fuzz.readers import SEEDS, TARGETS

TOKENS = [
    *(bytes([byte]) for byte in b'\0\n\r\t ,;.-%#"[]{}()019\xff'),
    *b"nan inf null true 1e999 1e-999 1/0 99999999999999999999 amplitude weight \xc2\xb2 \\ud800".split(),
]


def mutated(seeds, random):
    data = bytearray(random.choice(seeds))
    for _ in range(random.randint(1, 4)):
        start, other = random.randrange(len(data) + 1), random.choice(seeds)
        splice = other[random.randrange(len(other)) :][:20]
        data[start : start + random.choice((0, 1, 1, 4, 30))] = random.choice(
            (b"", splice, *random.sample(TOKENS, 3))
        )
    return bytes(data)


@pytest.mark.parametrize("target", TARGETS)
def test_a_mutated_file_is_read_consistently_or_refused(target):
    random = Random(1)
    for _ in range(1500):
        TARGETS[target](mutated(SEEDS[target], random))
