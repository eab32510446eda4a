"""A second reader of blobs, in plain Python. It follows docs/format.md, and not the package."""

import struct
import zlib
from bisect import bisect_right

FIELDS = (
    *("magic", "version", "size", "profile", "order", "n", "bits", "symbols", "edges", "scale", "max_level"),
    *("top", "rows", "words", "payload_words", "mantissa_bits", "band", "entry_bytes"),
    *("constant_words", "constant_shift"),
)


class Cursor:
    def __init__(self, data):
        self.data, self.at = data, 0

    def numbers(self, count, size=4, signed=False):
        starts = range(self.at, self.at + count * size, size)
        self.at += count * size
        return [int.from_bytes(self.data[at : at + size], "little", signed=signed) for at in starts]


class Reader:
    def __init__(self, blob):
        vars(self).update(zip(FIELDS, struct.unpack_from("<20I", blob), strict=True))
        assert (blob[:4], self.version, self.size) == (b"ADES", 1, len(blob))
        assert zlib.crc32(blob[:-4]) == int.from_bytes(blob[-4:], "little")
        body = Cursor(blob[80:-4])
        self.amplitudes = body.numbers(self.symbols, signed=True)
        self.edge_list = [body.numbers(2) for _ in range(self.edges)]
        self.weights = [weight for weight, _ in self.edge_list]
        self.total, self.below = body.numbers(2, 4 * self.words)
        self.levels = body.numbers(self.rows)
        payload = Cursor(body.data[body.at : body.at + 4 * self.payload_words])
        assert body.data[body.at + len(payload.data) :] in (b"", bytes(4))
        self.count = [self.read_table, self.read_column, self.read_rounded, self.read_window][self.profile](
            payload
        )

    def row(self, budget):
        return bisect_right(self.levels, budget) - 1

    @staticmethod
    def counts_of(within):
        """count(m, budget, exact), from the sequences within a budget."""
        return lambda m, r, exact: within(m, r) - (within(m, r - 1) if exact and r else 0)

    def read_table(self, payload):
        payload.at = len(payload.data) - 16 * self.n
        stages = []
        for offset, first, rows, width in [payload.numbers(4) for _ in range(self.n)]:
            payload.at = 4 * offset
            stages.append((first, payload.numbers(rows, 4 * width)))

        def within(m, budget):
            first, counts = stages[m]
            assert self.row(budget) >= first
            return counts[min(self.row(budget) - first, len(counts) - 1)]

        return self.counts_of(within)

    def read_column(self, payload):
        stages = {self.n: payload.numbers(self.rows, 4 * self.words)}
        for m in reversed(range(self.n)):
            stages[m] = column = []
            for level, count in zip(self.levels, stages[m + 1], strict=True):
                heavier = sum(column[self.row(level - w)] for w in self.weights if 0 < w <= level)
                column.append((count - heavier) // self.weights.count(0))
        return self.counts_of(lambda m, budget: stages[m][self.row(budget)])

    def read_rounded(self, payload):
        records = [payload.numbers(2) for _ in range(self.n << self.order)]
        entries = [payload.numbers(self.band, self.entry_bytes) for _ in records]
        hidden = 1 << self.mantissa_bits - 1

        def count(m, budget, exact):
            stage, row = exact * self.n + m, self.row(budget)
            first, base = records[stage]
            if not 0 <= row - first < self.band or (exact and self.levels[row] != budget):
                return 0
            exponent, fraction = divmod(entries[stage][row - first], hidden)
            return (hidden + fraction << exponent - 1 if exponent else fraction) << base

        return count

    def read_window(self, payload):
        """Where a small reader would slide its window, this one lets it grow down to weight 0."""
        d = self.weights[-1]
        odd, *pairs = payload.numbers(2 * d + 1, 4 * self.constant_words, signed=True)
        within, *window = payload.numbers(d + 1, 4 * self.words)
        stages, r = {}, self.top
        for m in range(self.n, -1, -1):
            c = dict(zip(range(r, r - d, -1), window, strict=True))
            for t, unknown in [(r + 1, 0), *((t, d) for t in range(r, d - 1, -1))] if d else []:
                terms = [(w, t - w - m * w) for w in self.weights]
                known = sum(factor * c.get(t - w, 0) for w, factor in terms if w != unknown)
                pivot = sum(factor for w, factor in terms if w == unknown)
                c[t - unknown] = -known // pivot if pivot else self.weights.count(d) ** m
            stages[m] = [within]
            for t in range(r, 0, -1):
                stages[m].append(stages[m][-1] - c[t])
            if m:
                window = [
                    sum(
                        (m * pairs[2 * j] + (t + 1 - j) * pairs[2 * j + 1]) * c.get(t + 1 - j, 0)
                        for j in range(d)
                    )
                    // (m * odd << self.constant_shift)
                    for t in range(r, r - d, -1)
                ]
                within = (within + sum(sum(window[:w]) for w in self.weights)) // self.edges
        return self.counts_of(lambda m, budget: stages[m][r - budget])

    def encode(self, index):
        exact = index >= self.below
        index, budget = (index - self.below, self.top) if exact else (index, self.top - self.order)
        block = []
        for m in reversed(range(self.n)):
            for weight, symbol in self.edge_list:
                if index < (count := self.count(m, budget - weight, exact)):
                    block.append(self.amplitudes[symbol])
                    budget -= weight
                    break
                index -= count
        return block

    def decode(self, block):
        """The index, or the reason why there is none."""
        sent = [self.amplitudes[symbol] for _, symbol in self.edge_list]
        if len(block) != self.n:
            return "length"
        if not set(block) <= set(sent):
            return "symbol"
        path = [sent.index(amplitude) for amplitude in block]
        level = sum(self.weights[edge] for edge in path)
        if level > self.top:
            return "level"
        exact = self.order == 1 and level == self.top
        index, budget = 0, (self.top if exact else self.top - self.order) - level
        for m, edge in enumerate(reversed(path)):
            if index >= self.count(m, budget, exact):
                return "rounding"
            budget += self.weights[edge]
            index += sum(self.count(m, budget - weight, exact) for weight in self.weights[:edge])
        index += self.below if exact else 0
        if index >= (self.total if exact else self.below):
            return "rounding"
        return "index" if index >> self.bits else index
