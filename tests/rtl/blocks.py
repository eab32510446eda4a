"""Packets for the cores, each with the answer that docs/fpga.md promises."""

from dataclasses import dataclass

from adess_c import ConfigError, InvalidSequenceError
from adess_c.vectors import generate_cases

VERDICTS = {None: 0, "symbol": 1, "level": 2, "rounding": 3, "index": 4, "length": 5, "mode": 6}
OWN = (0, 0, 0)


@dataclass
class Block:
    mode: tuple[int, int, int]
    data: bytes
    answer: bytes
    verdict: int = 0


def packed(index, bits):
    return (int(index) << -bits % 8).to_bytes(max(-(-bits // 8), 1), "big")


class Blocks(dict):
    """The blocks for the "encoder" and those for the "decoder"."""

    def __init__(self, random):
        super().__init__(encoder=[], decoder=[])
        self.random = random

    def add_valid(self, shaper, ports, index, symbols):
        """The encoder's padding is noise."""
        data = packed(index, shaper.bits)
        noise = self.random.getrandbits(8 * len(data) - shaper.bits)
        self["encoder"].append(Block(ports, data[:-1] + bytes([data[-1] | noise]), symbols))
        self["decoder"].append(Block(ports, symbols, data))

    def add_invalid(self, shaper, ports, symbols, reason):
        self["decoder"].append(Block(ports, symbols, packed(0, shaper.bits), VERDICTS[reason]))

    def add_case(self, shaper, ports, case):
        if case.reason is None:
            self.add_valid(shaper, ports, case.index, case.symbols(shaper))
        elif case.amplitudes:
            self.add_invalid(shaper, ports, case.symbols(shaper), case.reason)

    def add_sequence(self, shaper, ports, symbols):
        """Any n symbols, with the verdict of the plain walk."""
        try:
            index = shaper.decode_index([shaper.amplitudes[symbol] for symbol in symbols])
        except InvalidSequenceError as error:
            return self.add_invalid(shaper, ports, symbols, error.reason)
        if index >> shaper.bits:
            return self.add_invalid(shaper, ports, symbols, "index")
        self.add_valid(shaper, ports, index, symbols)

    def _spendthrift(self, shaper):
        """After some lightest symbols it takes any that it can afford, where counts fall steeply."""
        symbols, budget = [shaper.weights.index(0)] * self.random.randrange(shaper.n), shaper.max_level
        while len(symbols) < shaper.n:
            cheap = [j for j, weight in enumerate(shaper.weights) if weight is not None and weight <= budget]
            symbols.append(self.random.choice(cheap))
            budget -= shaper.weights[symbols[-1]]
        return bytes(symbols)

    def add_random(self, shaper, ports, count):
        """Sequences with indices of any length, each again with two symbols swapped, and untypical ones."""
        for _ in range(count):
            self.add_sequence(shaper, ports, self._spendthrift(shaper))
            below = int(shaper.num_sequences) >> self.random.choice(
                (0, 0, self.random.randint(0, shaper.bits))
            )
            amplitudes = shaper.encode_index(self.random.randrange(below))
            symbols = bytearray(map(shaper.amplitudes.index, amplitudes))
            self.add_sequence(shaper, ports, bytes(symbols))
            one, other = self.random.choices(range(shaper.n), k=2)
            symbols[one], symbols[other] = symbols[other], symbols[one]
            self.add_sequence(shaper, ports, bytes(symbols))

    def add_golden(self, shaper, ports):
        for case in generate_cases(shaper, 0, self.random.getrandbits(32)):
            self.add_case(shaper, ports, case)

    def add_refused(self, ports, n, bits, reason, length):
        """Packets of noise, with `length(right one)` beats."""
        sizes = max(n, 1), len(packed(0, bits))
        for role, (answer, right) in zip(self, (sizes, sizes[::-1]), strict=True):
            if (beats := length(right)) > 0 and (reason != "length" or beats != right):
                self[role].append(Block(ports, self.random.randbytes(beats), bytes(answer), VERDICTS[reason]))

    def add_wrong_lengths(self, shaper, ports):
        for length in (lambda _: 1, lambda k: k - 1, lambda k: k + 1, lambda k: 2 * k + 3):
            self.add_refused(ports, shaper.n, shaper.bits, "length", length)

    def add_mode(self, table, ports, count=1):
        """Blocks in any mode; those of one that `Shaper.mode` refuses are refused. Returns the mode."""
        n, max_level, bits = ports
        try:
            mode = table if ports == OWN else table.mode(n=n, max_level=max_level, bits=bits)
        except ConfigError:
            return self.add_refused(ports, n, bits, "mode", lambda k: k + (self.random.random() < 0.2))
        self.add_random(mode, ports, count)
        return mode

    def shuffled(self):
        for blocks in self.values():
            self.random.shuffle(blocks)
        return self
