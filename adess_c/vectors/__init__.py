"""Golden vectors: making them, their JSON files, and checking implementations against them."""

from .cases import Case, Mode
from .generate import generate_cases
from .jsonfile import read_vectors, vectors_as_json
from .modes import generate_mode_cases, random_modes
from .program import verify_program
from .verify import verify_cases

__all__ = [
    "Case",
    "Mode",
    "generate_cases",
    "generate_mode_cases",
    "random_modes",
    "read_vectors",
    "vectors_as_json",
    "verify_cases",
    "verify_program",
]
