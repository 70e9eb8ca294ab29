"""Usage: scripted.py BINARY [SECTION...]. treecode beside numpy_solvers.py, on one thread and the same words.

Both sides get their matrix beforehand. Ours is timed from the arrays to the verdict, and a peer until it is right.
"""

import math
import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import treecode
from numpy_solvers import Array, Toeplitz, douglas_rachford, interior_point, m_algorithm, primal_dual
from scipy import linalg

SEEDS = range(1, 8)
TO_ARRAYS = """
import sys, numpy, treecode
word = treecode.Word.load(sys.argv[1])
numpy.save(sys.argv[2], word.z), numpy.save(sys.argv[3], word.a)
"""
FROM_ARRAYS = """
import sys, numpy, treecode
z, a = map(numpy.load, sys.argv[1:])
treecode.decode(treecode.Word(treecode.Code("harmonic", len(z)), z, a), "l1", threads=1, progress=False)
"""


def seconds(work: Callable[[], object], runs: int = 1) -> float:
    def once() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return median(once() for _ in range(runs))


def toeplitz(code: treecode.Code, is_scaled: bool = False) -> Toeplitz:
    """From the codeword of the first unit vector. The sunflower's scale is its q-factorials."""
    column = code.encode(np.r_[1, np.zeros(code.n - 1, int)]).a
    if not is_scaled:
        return Toeplitz(column)
    scale = np.cumprod(np.r_[1, 1 - np.exp(1j * np.pi * (math.sqrt(5) - 1) * np.arange(1, code.n))])
    return Toeplitz(column / scale, scale)


def words(code: treecode.Code, rate: float, count: int = len(SEEDS)) -> Iterator[tuple[Array, Array, Array]]:
    for seed in SEEDS[:count]:
        clean = code.encode(seed=seed, progress=False)
        word = clean.corrupt(rate=rate, seed=seed)
        yield clean.z, word.z, word.a


def has_nine_tenths(message: Array, found: Array) -> bool:
    kept = len(message) * 9 // 10
    return bool((np.abs(found[:kept] - message[:kept]) < 0.5).all())


def ours(code: Callable[[], treecode.Code], message: Array, z: Array, a: Array) -> float:
    """Infinite unless nine tenths are right and trusted."""

    def decode() -> treecode.Answer:
        return treecode.decode(treecode.Word(code(), z, a), "l1", threads=1, progress=False)

    answer = decode()
    is_right = has_nine_tenths(message, np.array(answer.message)) and 10 * answer.trusted_prefix >= 9 * len(z)
    return seconds(decode, 9 if len(z) < 10_000 else 1) if is_right else math.inf


def by_script(matrix: Toeplitz, message: Array, z: Array, a: Array) -> float:
    return seconds(
        partial(douglas_rachford, matrix, z, a, partial(has_nine_tenths, message)), 9 if len(z) < 10_000 else 1
    )


def by_pyproximal(matrix: Toeplitz, message: Array, z: Array, a: Array) -> float:
    """At the best of three step ratios for this very word."""
    times = [math.inf]
    for balance in (3, 10, 30):
        start = time.perf_counter()
        if primal_dual(matrix, z, a, partial(has_nine_tenths, message), balance):
            times.append(time.perf_counter() - start)
    return min(times)


def against(
    peer: Callable[[Toeplitz, Array, Array, Array], float], family: str, n: int, count: int = len(SEEDS)
) -> None:
    code = treecode.Code(family, n)
    matrix, rows = toeplitz(code, family == "sunflower"), []
    for word in words(code, 0.05, count):
        rows.append((peer(matrix, *word), ours(lambda: code, *word), ours(partial(treecode.Code, family, n), *word)))
    theirs, warm, cold = map(median, zip(*rows, strict=True))
    print(
        f"{family}, n = {n}, {peer.__name__}: {warm * 1e3:.2f} ms against {theirs * 1e3:.1f} ms,"
        f" {theirs / warm:.1f} times; with a new Code for each word {theirs / cold:.1f} times",
        flush=True,
    )


def process(*line: object) -> tuple[float, float]:
    """Its seconds, and its peak memory in MiB."""
    start = time.perf_counter()
    child = subprocess.Popen([str(word) for word in line], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise RuntimeError(f"{line} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def round_trip(folder: Path, family: str, n: int, seed: int, threads: int = 1) -> list[tuple[float, float]]:
    """The encoding and the decoding process."""
    path, common = folder / "word.csv", ("--force", "--threads", threads)
    encoding = process(sys.argv[1], "encode", "--family", family, "--random", n, "--seed", seed, "-o", path, *common)
    process(sys.argv[1], "corrupt", path, "--rate", 0.05, "--seed", seed, "-o", path, *common)
    return [encoding, process(sys.argv[1], "decode", path, "--decoder", "l1", "-o", folder / "message.txt", *common)]


def long_words(folder: Path) -> None:
    """It runs first, since a child's peak memory is never below its parent's."""
    totals = {}
    for family in ("sunflower", "chaos", "harmonic"):
        runs = [round_trip(folder, family, 1 << 16, seed) for seed in SEEDS[:5]]
        encoding, decoding = (median(run[k][0] for run in runs) for k in (0, 1))
        totals[family] = encoding + decoding
        print(f"{family}, n = 65536: encode {encoding:.2f} s, decode {decoding:.2f} s,", end=" ")
        print(f"{totals[family] / totals['sunflower']:.2f} of the sunflower's time", flush=True)
    for threads in (1, 2):
        for name, (elapsed, peak) in zip(
            ("encode", "decode"), round_trip(folder, "harmonic", 1 << 20, 1, threads), strict=True
        ):
            print(f"harmonic, n = 2^20, {name} on {threads} threads: {elapsed:.1f} s in {peak:.0f} MiB", flush=True)
    process(sys.executable, "-c", TO_ARRAYS, folder / "word.csv", folder / "z.npy", folder / "a.npy")
    peak = process(sys.executable, "-c", FROM_ARRAYS, folder / "z.npy", folder / "a.npy")[1]
    print(f"harmonic, n = 2^20, from arrays: {peak:.0f} MiB, with the interpreter", flush=True)


def hard_trials(n: int = 1024, rate: float = 0.3) -> None:
    """A trial also encodes, damages and judges its word."""
    code = treecode.Code("chaos", n)
    dense = linalg.toeplitz(toeplitz(code).kernel, np.zeros(n))
    theirs = median(seconds(partial(interior_point, dense, z, a)) for _, z, a in words(code, rate))
    trial = partial(treecode.compare, code, decoder="l1", rate=rate, trials=1, threads=1, progress=False)
    own = median(seconds(partial(trial, seed=seed)) for seed in SEEDS)
    print(
        f"chaos, n = {n}, a trial with {rate:.0%} errors: {own:.2f} s against {theirs:.2f} s, {theirs / own:.1f} times"
    )


def decoding_seconds(word: treecode.Word, decoder: str) -> float:
    return seconds(partial(treecode.decode, word, decoder, threads=1, progress=False), 9 if word.code.n < 10_000 else 1)


def prefixes(n: int) -> None:
    def of(family: str, decoder: str) -> float:
        code = treecode.Code(family, n)
        return median(decoding_seconds(code.encode(seed=k).corrupt(rate=0.05, seed=k), decoder) for k in SEEDS[:5])

    own, plain = of("weyl-cube", "prefix-l1"), of("harmonic", "l1")
    print(f"n = {n}: prefix-l1 on weyl-cube {own * 1e3:.1f} ms, {own / plain:.2f} of l1's time on harmonic")


def beam(width: int = 2048, bits: int = 2) -> None:
    """Ours is the decoder's own time in a trial, since the peer judges nothing."""

    def own(n: int, rate: float, trials: int) -> float:
        channel: dict[str, Any] = {"alphabet": 2, "bits": bits, "channel": "replace", "rate": rate, "trials": trials}
        table = treecode.compare("harmonic", n=n, decoder="beam", beam_width=width, time=True, threads=1, **channel)
        return float(table[0]["seconds"])

    code = treecode.Code("harmonic", 128)
    word = code.encode(alphabet=2, bits=bits).corrupt(rate=0.6, channel="replace")
    theirs, short = seconds(partial(m_algorithm, toeplitz(code), word.z, word.a, bits, width), 9), own(128, 0.6, 9)
    print(f"beam, n = 128: {short * 1e3:.1f} ms against {theirs * 1e3:.1f} ms, {theirs / short:.1f} times")
    print(f"beam, n = 65536: {own(1 << 16, 0.3, 1) / own(1 << 10, 0.3, 5):.0f} times as long as at 1024")


if __name__ == "__main__":
    warnings.simplefilter("ignore", treecode.TreecodeWarning)
    with tempfile.TemporaryDirectory() as scratch:
        sections: dict[str, list[Callable[[], None]]] = {
            "long": [partial(long_words, Path(scratch))],
            "pyproximal": [partial(against, by_pyproximal, family, 1024) for family in ("sunflower", "chaos")],
            "script": [partial(against, by_script, "harmonic", n) for n in (1 << 10, 1 << 16)],
            "longest": [partial(against, by_script, "harmonic", 1 << 20, 5)],
            "hard": [hard_trials],
            "prefixes": [partial(prefixes, n) for n in (1 << 10, 1 << 16)],
            "beam": [beam],
        }
        for name in sys.argv[2:] or sections:
            for measure in sections[name]:
                measure()
