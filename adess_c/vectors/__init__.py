"""Golden vectors: making them, their JSON files, and checking implementations against them."""

from .cases import Case
from .generate import generate_cases
from .jsonfile import read_vectors, vectors_as_json
from .program import verify_program
from .verify import verify_cases

__all__ = [
    "Case",
    "generate_cases",
    "read_vectors",
    "vectors_as_json",
    "verify_cases",
    "verify_program",
]
