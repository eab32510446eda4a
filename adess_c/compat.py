"""A stand-in for `pyadess.AdEss`. docs/migration.md lists the differences."""

from collections import deque
from collections.abc import Iterable
from typing import Any

import gmpy2
import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._base import checks
from ._base.limits import MAX_LEVEL
from ._blob.arguments import configure
from ._trellis.counting import level_counts
from ._trellis.levels import candidate_levels, check_levels, find_trellis
from .designer.threshold import best_threshold
from .designer.weight_sets import Target
from .errors import AdessError, ConfigError
from .factory import build
from .shaper import Shaper

NEVER = 2**64 - 1  # pyadess's weight for a probability of 0
Singles = NDArray[np.float32]


def _single(function: Any, values: Singles) -> Singles:
    """A function of float32 values, correctly rounded. NumPy's differs from machine to machine."""
    with gmpy2.context(gmpy2.ieee(32)):
        return np.array([float(function(value)) for value in values.tolist()], np.float32)


def _factor(res_factor: float) -> np.float32:
    if not 0 <= checks.real("res_factor", res_factor) < 2.0**100:
        raise ConfigError(f"res_factor must be from 0 to 2**100, got {checks.quote(res_factor)}")
    return np.float32(res_factor)


def _sent(weights: list[int], threshold: int) -> list[int | None]:
    """An amplitude that alone is over the threshold is never sent, however large its weight."""
    return [weight if weight <= threshold else None for weight in weights]


def _blocks(name: str, values: Any, dimensions: int, convert: Any, dtype: Any) -> NDArray[Any]:
    shape = (len(values),) if isinstance(values, list | tuple) else getattr(values, "shape", ())
    if dimensions == 2 and shape[:1] == (0,):
        return np.empty((0, 0), dtype)
    result: NDArray[Any] = convert(values)
    if result.ndim != dimensions:
        raise AdessError(f"{name} must be a {dimensions}-D array or list, got {result.ndim} dimensions")
    return result.astype(dtype)


class AdEss:
    """Shapes all the bits that a trellis carries, in lexicographic order. `shaper` is the `Shaper` inside.

    `threshold` is the highest weight level, `n_max` the number of amplitudes in a block, and `weights[j]`
    the weight of the amplitude 2 j + 1. The least weight must be 0.

    >>> AdEss(3, 4, [0, 1, 1, 3]).encode([0, 0, 0, 0, 1, 1])
    array([1, 1, 1, 7], dtype=uint64)
    """

    def __init__(self, threshold: int, n_max: int, weights: Iterable[int] | ArrayLike) -> None:
        entries = checks.per_amplitude("weights", weights)
        self._weights = [checks.integer(f"weight {j}", w, 0, NEVER) for j, w in enumerate(entries)]
        if min(self._weights):
            raise ConfigError(f"the least weight must be 0, got {checks.quote(self._weights)}")
        threshold, n_max = checks.integer("threshold", threshold, 0), checks.integer("n_max", n_max, 1)
        sent = _sent(self._weights, threshold)
        self.shaper: Shaper = build(sent, n_max, max_level=min(threshold, n_max * max(w or 0 for w in sent)))

    @staticmethod
    def weights_from_distribution(distribution: ArrayLike, res_factor: float) -> list[int]:
        """The weights for the probabilities of the amplitudes 1, 3, 5, ..., in float32 arithmetic."""
        with np.errstate(over="ignore", invalid="ignore"):
            masses = np.array(checks.masses(np.array(checks.masses(distribution), np.float32)), np.float32)
            scaled = -_single(gmpy2.log2, masses) * _factor(res_factor)
            weights = scaled - scaled[masses > 0].min() + np.float32(0.5)
        return [int(min(weight, NEVER)) if weight > 0 else 0 for weight in weights.tolist()]

    @staticmethod
    def new_for_distribution_threshold(
        threshold: int, n_max: int, distribution: ArrayLike, res_factor: float
    ) -> "AdEss":
        """The shaper for a distribution and a threshold."""
        return AdEss(threshold, n_max, AdEss.weights_from_distribution(distribution, res_factor))

    @staticmethod
    def new_for_distribution_num_bits(
        num_bits: int, n_max: int, distribution: ArrayLike, res_factor: float
    ) -> "AdEss":
        """The shaper of the lowest threshold that carries `num_bits`. It uses more if that carries more."""
        weights = AdEss.weights_from_distribution(distribution, res_factor)
        config = configure(_sent(weights, MAX_LEVEL), n_max, bits=checks.integer("num_bits", num_bits, 0))
        return AdEss(find_trellis(config, candidate_levels(config)).top * config.scale, n_max, weights)

    @staticmethod
    def new_for_distribution_optimal_threshold(
        n_max: int,
        distribution: ArrayLike,
        res_factor: float,
        search_width: int,
        rev_trellis_calculation_fraction: float,
    ) -> "AdEss":
        """The shaper of least divergence among the `search_width` levels to each side (the upper end
        excluded) of the first that holds 2**(n_max * entropy) sequences.

        `rev_trellis_calculation_fraction` has no effect: the search needs no trellis.
        """
        weights = AdEss.weights_from_distribution(distribution, res_factor)
        config = configure(_sent(weights, MAX_LEVEL), n_max, bits=0)
        width = checks.integer("search_width", search_width, 1)
        checks.real("rev_trellis_calculation_fraction", rev_trellis_calculation_fraction)
        masses = np.array([mass for mass in checks.masses(distribution) if mass], np.float32)
        if masses.max() > 1:
            raise ConfigError(f"a probability must be at most 1, got {float(masses.max()):g}")
        entropy = -np.cumsum(masses * _single(gmpy2.log2, masses))[-1]
        enough = gmpy2.floor(gmpy2.exp2(float(np.float32(config.n) * entropy)))

        levels, total, first = candidate_levels(config), 0, None
        recent: deque[tuple[int, int]] = deque(maxlen=min(2 * width, len(levels)))
        for row, (level, count) in enumerate(level_counts(config.edge_weights, config.n, levels)):
            total += count
            recent.append((level if count else recent[-1][0], total.bit_length() - 1))
            first = row if first is None and total >= enough else first
            if first is not None and row == first + width - 1:
                break
        else:
            check_levels(levels)
        # pyadess passes over a trellis that never sends one of the amplitudes.
        complete = [
            (t, bits) for t, bits in recent if t >= config.edge_weights[-1] and 2**bits >= len(masses)
        ]
        top = best_threshold(Target(distribution, "reference"), config, set(complete or recent))
        return AdEss(top * config.scale, n_max, weights)

    def encode(self, index_bits: ArrayLike) -> NDArray[np.uint64]:
        """The amplitudes for `num_data_bits()` bits."""
        return _blocks("index_bits", index_bits, 1, self.shaper.encode, np.uint64)

    def decode(self, sequence: ArrayLike) -> NDArray[np.uint32]:
        """The bits of `n_max` amplitudes. A sequence that `encode` cannot produce raises."""
        return _blocks("sequence", sequence, 1, self.shaper.decode, np.uint32)

    def multi_encode(self, multi_index_bits: ArrayLike) -> NDArray[np.uint64]:
        """`encode` for each row."""
        return _blocks("multi_index_bits", multi_index_bits, 2, self.shaper.encode, np.uint64)

    def multi_decode(self, sequences: ArrayLike) -> NDArray[np.uint32]:
        """`decode` for each row."""
        return _blocks("sequences", sequences, 2, self.shaper.decode, np.uint32)

    def num_data_bits(self) -> int:
        """The bits in a block."""
        return self.shaper.bits

    def num_sequences_possible(self) -> str:
        """The sequences in the trellis, in decimal. Only the first 2**num_data_bits() are in use."""
        return str(self.shaper.num_sequences)

    def get_weights(self) -> NDArray[np.uint64]:
        """The weight of each amplitude."""
        return np.array(self._weights, np.uint64)

    def get_distribution(self, res_factor: float) -> Singles:
        """The distribution that the weights stand for at `res_factor`."""
        if not _factor(res_factor):
            raise ConfigError(f"res_factor must be positive, got {checks.quote(res_factor)}")
        with np.errstate(over="ignore"):
            masses = _single(gmpy2.exp2, -self.get_weights().astype(np.float32) / _factor(res_factor))
        distribution: Singles = masses / np.cumsum(masses)[-1]
        return distribution

    def amplitude_distribution(self) -> Singles:
        """The probability of each amplitude in the sequences in use, rounded down to float32."""
        exact = self.shaper.amplitude_distribution()
        nearest = exact.astype(np.float32)
        return np.where(nearest > exact * (1 + 1e-15), np.nextafter(nearest, np.float32(0)), nearest)

    def average_energy(self) -> float:
        """The mean square of an amplitude, summed in float32."""
        energies = np.square(self.shaper.amplitudes, dtype=np.float32)
        return float(np.cumsum(self.amplitude_distribution() * energies)[-1])
