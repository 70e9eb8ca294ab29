"""Draws the random Toeplitz kernels that the full plan sets beside `chaos`."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

LENGTH = 256
DRAWS = (1, 2)

Kernel = NDArray[np.complex128]


def phases(seed: int) -> Kernel:
    """Independent entries of modulus 1, after a leading 1."""
    turns = np.random.default_rng(seed).random(LENGTH - 1)
    return np.concatenate([[1], np.exp(2j * np.pi * turns)])


def chaos(seed: int) -> Kernel:
    """The exponential of the series whose terms are those entries over the square root of their index."""
    slopes = np.sqrt(np.arange(LENGTH)) * phases(seed)
    kernel = np.ones(LENGTH, np.complex128)
    for m in range(1, LENGTH):
        kernel[m] = slopes[1 : m + 1] @ kernel[m - 1 :: -1] / m
    return kernel


for draw in (phases, chaos):
    for seed in DRAWS:
        lines = (f"{entry.real:.9f}{entry.imag:+.9f}j\n" for entry in draw(seed))
        (Path(__file__).parent / f"random-{draw.__name__}-{seed}.txt").write_text("".join(lines))
