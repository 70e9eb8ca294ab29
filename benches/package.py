"""Usage: package.py BINARY. A decode from arrays in Python, beside the command on a file of the same word."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
import treecode
from numpy.typing import ArrayLike

N = 1024


def median_seconds(work: Callable[[], object]) -> float:
    def once() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return median(once() for _ in range(21))


def from_arrays(family: str, z: ArrayLike, a: ArrayLike) -> None:
    """The code is made anew, as the command must make it."""
    treecode.decode(treecode.Word(treecode.Code(family, N), z, a), "l1", threads=1)


if __name__ == "__main__":
    for family in ("sunflower", "chaos"):
        word = treecode.Code(family, N).encode(seed=1).corrupt(rate=0.05, seed=1)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "word.csv")
            np.savetxt(path, np.c_[word.z, word.a.real, word.a.imag], "%.17g", header="z a_re a_im")
            flags = ["--family", family, "--decoder", "l1", "--threads", "1", "--json"]
            command = median_seconds(
                partial(subprocess.run, [sys.argv[1], "decode", path, *flags], capture_output=True, check=True)
            )
        python = median_seconds(partial(from_arrays, family, word.z, word.a))
        print(f"{family}, n = {N}: from arrays {python * 1e3:.1f} ms, {python / command:.2f} of the command's time")
