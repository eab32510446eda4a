"""A short, seeded run of the readers' fuzz targets."""

import json
import math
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
    for _ in range(80 if target == "member" else 500):  # a workbook takes milliseconds
        TARGETS[target](mutated(SEEDS[target], random))


def places(node):
    """Every container and key of a JSON document, but for the middle of long lists."""
    for key in node if isinstance(node, dict) else {0, len(node) - 1}:
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


def test_any_value_in_any_field_of_a_vector_file_is_read_or_refused():
    values = [
        None,
        True,
        -1,
        0.5,
        2**63 - 1,
        10**400,
        1e308,
        math.nan,
        "",
        "\ud800",
        "9" * 5000,
        [],
        [[1]],
        {},
    ]
    document = json.loads(SEEDS["vectors"][0])
    for node, key in places(document):
        kept = node[key]
        for node[key] in [*values, kept]:
            TARGETS["vectors"](json.dumps(document).encode())
