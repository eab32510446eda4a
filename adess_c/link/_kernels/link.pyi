import numpy as np
from numpy.typing import NDArray

_Bytes = NDArray[np.uint8]
_Symbols = NDArray[np.int16]
_Limbs = NDArray[np.uint64]
_Floats = NDArray[np.float32]

NOISE_GROUP: int
SEED_WORDS: int

def unrank(completions: _Limbs, indices: _Limbs, taken: _Bytes) -> None: ...
def rank(completions: _Limbs, indices: _Limbs, taken: _Bytes) -> None: ...
def place(taken: _Bytes, amplitude: int, sequences: _Symbols) -> None: ...
def remove(taken: _Bytes, amplitude: int, sequences: _Symbols) -> None: ...
def encode_words(shifts: NDArray[np.int16], info: _Bytes, words: _Bytes) -> None: ...
def decode_llrs(
    backend: int,
    shifts: NDArray[np.int16],
    degrees: _Bytes,
    variables: NDArray[np.uint16],
    iterations: int,
    flooding: bool,
    min_sum: bool,
    scale: float,
    llrs: _Floats,
    bits: _Bytes,
    used: NDArray[np.int32],
) -> None: ...
def to_labels(
    backend: int, amplitude_of: _Symbols, width: int, amplitudes: _Symbols, bits: _Bytes
) -> bool: ...
def from_labels(
    backend: int, amplitude_of: _Symbols, width: int, bits: _Bytes, symbols: _Symbols, signs: bool
) -> None: ...
def add_noise(backend: int, seed: NDArray[np.uint32], sigma: float, samples: _Floats) -> None: ...
def demap(
    backend: int, tables: _Floats, received: _Floats, precisions: _Floats | None, llrs: _Floats
) -> None: ...
