"""The paper's experiment: the highest rate that each scheme carries below a target frame error rate."""

import hashlib
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial

from ... import build
from ..chain import Link
from ..channel import Channel, PeakAwgn
from ..compositions import most_bits
from ..ldpc import LdpcCode
from ..schemes import capacity_weights, scheme_link
from ..simulator import Simulator
from ..tally import Tally
from .crossing import Crossing, find_crossing
from .weight_search import Weights, search_weights

SYMBOLS = 256
LABEL_BITS = 2 * SYMBOLS
CCDM_BITS = most_bits(SYMBOLS, 4)
PAPER_CODES = ("1/2", "2/3A", "3/4B", "5/6")
_DB_STEP = 0.02  # moves the error rate about as much as one bit a frame does
_BITS_PER_DB = 40  # only for first guesses


@dataclass(frozen=True)
class Effort:
    """The target FER, the PSNRs in dB, and the errors to see for each rate and each trial of weights."""

    target: float
    psnrs: tuple[float, ...]
    errors: int
    search_errors: int


@dataclass(frozen=True)
class RatePoint:
    """The best rate in bit/symbol with its standard error, and the counts of the probes near it.

    No frames are counted where the point is uniform signalling, whose thresholds are measured once.
    """

    scheme: str
    psnr: float
    code: str = ""
    rate: float = 0.0
    rate_error: float = 0.0
    bits: int | None = None
    weights: tuple[int | None, ...] = ()
    frames: int = 0
    frame_errors: int = 0


@dataclass(frozen=True)
class Threshold:
    """The lowest PSNR in dB at which uniform signalling meets the target, with its standard error."""

    code: str
    rate: float
    psnr: float
    psnr_error: float
    frames: int
    frame_errors: int


def _extra_bits(code: str) -> int:
    return LdpcCode(code).k - LABEL_BITS


def _weighted_link(weights: Sequence[int | None], code: str, bits: int) -> Link:
    return Link(build(weights, SYMBOLS, bits=bits), code, "weights " + " ".join(map(str, weights)))


class RateStudy:
    """Every step follows from the seed, so a simulator with a results file replays what is done."""

    def __init__(self, simulator: Simulator, effort: Effort, seed: int = 0) -> None:
        self._simulator, self._effort, self._seed = simulator, effort, seed
        self._last: dict[tuple[str, str], tuple[float, int]] = {}  # PSNR and bits, by scheme and code
        self._winners: dict[str, Weights] = {}  # by code
        self.thresholds = [self._threshold(code) for code in PAPER_CODES]

    def points(self) -> Iterator[RatePoint]:
        """Five points for each PSNR in turn."""
        for psnr in self._effort.psnrs:
            channel = PeakAwgn(psnr)
            met = [threshold for threshold in self.thresholds if threshold.psnr <= psnr]
            uniform = (
                RatePoint("uniform", psnr, met[-1].code, met[-1].rate) if met else RatePoint("uniform", psnr)
            )
            yield uniform
            for scheme in ("reverse-ess", "ccdm", "gess"):
                point = self._best(scheme, uniform, partial(self._scheme_link, scheme, channel))
                shaped = scheme == "gess" and point.frames
                yield replace(point, weights=capacity_weights(channel)) if shaped else point
            yield self._searched(uniform, point)

    @staticmethod
    def _scheme_link(scheme: str, channel: Channel, code: str, bits: int) -> Link:
        return scheme_link(scheme, code, channel, bits)

    def _run(self, link: Link, psnr: float, frames: int, max_errors: int, *purpose: object) -> Tally:
        """Runs of different purpose share no random numbers."""
        digest = hashlib.sha256(repr((self._seed, psnr, link.code.name, *purpose)).encode()).digest()
        seed = int.from_bytes(digest[:6], "big")
        return self._simulator.run(link, PeakAwgn(psnr), frames, max_errors=max_errors, seed=seed)

    def _crossing(
        self, purpose: str, setup: Callable[[int], tuple[Link, float]], low: int, high: int, guess: float
    ) -> Crossing:
        def probe(setting: int, frames: int, max_errors: int, attempt: int) -> Tally:
            return self._run(*setup(setting), frames, max_errors, purpose, attempt)

        return find_crossing(probe, low, high, guess, self._effort.target, self._effort.errors)

    def _threshold(self, code: str) -> Threshold:
        link = scheme_link("uniform", code, PeakAwgn(0))

        def psnr(setting: int) -> float:
            return round(30 - setting * _DB_STEP, 2)

        guess = (30 - 6 * link.rate - 7) / _DB_STEP  # 6 dB a bit
        found = self._crossing("uniform", lambda setting: (link, psnr(setting)), 0, 1000, guess)
        error = found.error * _DB_STEP
        return Threshold(code, link.rate, psnr(found.setting or 0), error, found.frames, found.frame_errors)

    def _best(self, scheme: str, uniform: RatePoint, make: Callable[[str, int], Link]) -> RatePoint:
        """Tries the codes upwards from uniform signalling's, for as long as each beats the one before."""
        psnr, best = uniform.psnr, RatePoint(scheme, uniform.psnr)
        most = CCDM_BITS if scheme == "ccdm" else LABEL_BITS

        @lru_cache(maxsize=2)
        def setup(code: str, bits: int) -> tuple[Link, float]:
            return make(code, bits), psnr

        for threshold in self.thresholds:
            code, extra = threshold.code, _extra_bits(threshold.code)
            if extra < 0 or threshold.rate < uniform.rate:
                continue
            if code == uniform.code and most == LABEL_BITS:  # a trellis with every sequence is uniform
                best = replace(uniform, scheme=scheme, bits=most)
                continue
            least = max(round(best.rate * SYMBOLS) + 1, SYMBOLS) - extra
            at, bits = self._last.get((scheme, code), (threshold.psnr, most))
            guess = bits + _BITS_PER_DB * (psnr - at)
            found = self._crossing(scheme, partial(setup, code), least, most, guess)
            if found.setting is None:
                break
            self._last[scheme, code] = psnr, found.setting
            rate, error = (found.setting + extra) / SYMBOLS, found.error / SYMBOLS
            best = RatePoint(
                scheme, psnr, code, rate, error, found.setting, (), found.frames, found.frame_errors
            )
        return best

    def _searched(self, uniform: RatePoint, paper: RatePoint) -> RatePoint:
        """Searches weights at the paper's rate on the next code up, then measures the winner afresh."""
        psnr = uniform.psnr
        codes = [t.code for t in self.thresholds if t.rate > uniform.rate and _extra_bits(t.code) >= 0]
        if not codes:
            return replace(paper, scheme="searched")
        code, errors = codes[0], self._effort.search_errors
        bits = min(max(round(paper.rate * SYMBOLS), SYMBOLS) - _extra_bits(code), LABEL_BITS - 1)
        noisier = round(psnr - 0.6, 2)  # errors come some thirty times faster

        def trial(weights: Weights, effort: int) -> float:
            link, limit = _weighted_link(weights, code, bits), errors * effort
            frames = math.ceil(limit / self._effort.target / 5)
            return self._run(link, noisier, frames, limit, "trial", effort).fer

        starts = [capacity_weights(PeakAwgn(psnr)), *([self._winners[code]] if code in self._winners else [])]
        winner = self._winners[code] = search_weights(trial, starts)
        point = self._best("searched", uniform, partial(_weighted_link, winner))
        return replace(point, weights=winner) if point.frames else point


def mean_gain(points: Sequence[RatePoint], scheme: str, baseline: str) -> tuple[float, float]:
    """The mean over the PSNRs of one scheme's rate less another's, and its standard error."""
    ours, theirs = ([point for point in points if point.scheme == name] for name in (scheme, baseline))
    gains = [a.rate - b.rate for a, b in zip(ours, theirs, strict=True)]
    return sum(gains) / len(gains), math.hypot(*(point.rate_error for point in ours + theirs)) / len(gains)
