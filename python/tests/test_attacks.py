"""Attacks on decoders whose weakness is known."""

import runpy
from pathlib import Path

import pytest
import treecode

N = 24


def planted(is_weak):
    """A decoder that restores any word, unless the positions at which that differs from the clean one are weak."""
    clean = []

    def decoder(word):
        pairs = list(zip(word.z, word.a, strict=True))
        if not clean:
            clean.extend(pairs)
        damaged = {j for j in range(N) if pairs[j] != clean[j]}
        return [z + int(is_weak(damaged)) for z, _ in clean]

    return decoder


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("pair", [(3, 17), (0, 23), (5, 6)])
def test_two_particular_positions_are_found(pair, seed):
    found = treecode.attack("harmonic", n=N, decoder=planted(lambda damaged: damaged >= set(pair)), seed=seed)
    assert found.confirmed and tuple(found.positions) == pair


def test_any_three_in_a_row_are_found():
    decoder = planted(lambda damaged: any({j + 1, j + 2} <= damaged for j in damaged))
    positions = treecode.attack("harmonic", n=N, decoder=decoder).positions
    assert list(positions) == list(range(positions[0], positions[0] + 3))


def test_the_example_draws_each_kernel():
    path = Path(__file__).parents[1] / "examples/attack_kernels.py"
    rows = runpy.run_path(str(path))["rows"].rows
    assert len(rows) == 9 and all(row["confirmed"] for row in rows)
    assert all(name in Path("attacks.svg").read_text() for name in ("weyl-cube", "decay 0.25", "decay 1.0"))
