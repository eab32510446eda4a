"""What an AdEss class answers, as JSON. Run this file to record pyadess's answers in fixtures/reference/."""

import json
import zlib
from pathlib import Path

import numpy as np

RECORD = Path(__file__).parents[2] / "fixtures" / "reference" / "pyadess_api.json"
P = [0.4, 0.3, 0.2, 0.1]
MAXWELL = [0.6478, 0.2911, 0.0588, 0.0023]


def _from(constructor, **arguments):
    return {"constructor": f"new_for_distribution_{constructor}", "arguments": arguments}


def optimal(n, p, f, width):
    return _from(
        "optimal_threshold",
        n_max=n,
        distribution=p,
        res_factor=f,
        search_width=width,
        rev_trellis_calculation_fraction=1.0,
    )


def for_bits(bits, n, p, f):
    return _from("num_bits", num_bits=bits, n_max=n, distribution=p, res_factor=f)


CASES = [
    *(
        {"constructor": None, "arguments": {"threshold": threshold, "n_max": n, "weights": weights}}
        for threshold, n, weights in [
            (3, 4, [0, 1, 1, 3]),
            (0, 4, [0, 1]),
            (100, 4, [0, 1]),
            (3, 4, [0]),
            (3, 6, [0, 1, 9]),
            (41, 30, [10, 4, 0, 0, 6]),
            (120, 96, [0, 1, 3, 6]),
        ]
    ),
    _from("threshold", threshold=60, n_max=40, distribution=[1, 2, 3, 4], res_factor=5),
    _from(
        "threshold", threshold=2, n_max=6, distribution=[0.5, 0.25], res_factor=0.49999997
    ),  # float32: 0, 1
    for_bits(336, 224, MAXWELL, 0.3),
    for_bits(7, 4, P, 3),
    for_bits(4, 4, [0.25] * 4, 3),
    optimal(64, P, 3, 10),
    optimal(64, P, 3, 1),
    optimal(32, [0.4, 0.3, 0.2, 0.05], 3, 3),
    optimal(3, [0.5436, 0.224, 0.2324], 2.76, 2),  # 2**(N H) is rounded down
    optimal(5, [0.9664, 0.0336], 1.48, 1),  # level 0 would never send the amplitude 3
    optimal(2, [0.0856, 0.113, 0.0423, 0.4676, 0.2915], 3.1, 2),  # two levels tie
]


def _plain(value):
    """A value with its type. A large array is known by its CRC."""
    if not isinstance(value, np.ndarray):
        return [type(value).__name__, value]
    content = value.tolist() if value.size <= 8 else zlib.crc32(json.dumps(value.tolist()).encode())
    return [str(value.dtype), list(value.shape), content]


def answers(cls, case):
    """The result of every method, called by its argument names."""
    arguments = case["arguments"]
    shaper = getattr(cls, case["constructor"])(**arguments) if case["constructor"] else cls(**arguments)
    size = shaper.num_data_bits()
    rows = [[zlib.crc32(b"%d %d" % (row, i)) % 7 % 2 for i in range(size)] for row in range(4)] + [[1] * size]
    sequences = shaper.multi_encode(multi_index_bits=rows)
    results = {
        "num_data_bits": size,
        "num_sequences_possible": shaper.num_sequences_possible(),
        "get_weights": shaper.get_weights(),
        "get_distribution": shaper.get_distribution(res_factor=2.5),
        "amplitude_distribution": shaper.amplitude_distribution(),
        "average_energy": shaper.average_energy(),
        "encode": shaper.encode(index_bits=rows[0]),
        "decode": shaper.decode(sequence=sequences[0]),
        "multi_encode": sequences,
        "multi_decode": shaper.multi_decode(sequences=sequences),
        "no blocks": shaper.multi_encode([]),
        "no sequences": shaper.multi_decode(sequences[:0]),
    }
    if "distribution" in arguments:
        given = {name: arguments[name] for name in ("distribution", "res_factor")}
        results["weights_from_distribution"] = cls.weights_from_distribution(**given)
    return {name: _plain(value) for name, value in results.items()}


if __name__ == "__main__":
    import pyadess

    lines = (json.dumps(case | {"answers": answers(pyadess.AdEss, case)}) for case in CASES)
    RECORD.write_text("[\n" + ",\n".join(lines) + "\n]\n")
