"""The command, and words computed without it."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd

N = 200
WRONG = [3, 11, 19, 26, 40, 41, 57, 63, 70, 81, 92, 97]


def treecode(line, status=0):
    done = subprocess.run([os.environ["TREECODE"], *line.split()], capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done.stdout if status == 0 or "--json" in line else done.stderr


def sunflower(n):
    q = np.exp(1j * np.pi * (5**0.5 - 1))
    matrix = np.eye(n, dtype=complex)
    for i in range(1, n):
        matrix[i] = np.roll(matrix[i - 1], 1) + q ** np.arange(n) * matrix[i - 1]
    return matrix


def sunflower_by_factorials(n):
    factorials = np.cumprod(np.r_[1, 1 - np.exp(1j * np.pi * (5**0.5 - 1) * np.arange(1, n))])
    i, j = np.indices((n, n))
    return np.tril(factorials[i] / factorials[j] / factorials[i - j])


def sunflower_word():
    rng = np.random.default_rng(1)
    message = rng.integers(0, 256, N)
    z, a = message.copy(), np.linalg.solve(sunflower_by_factorials(N), message)
    z[WRONG] += rng.integers(1, 99, 12)
    a[WRONG] += rng.normal(0, 50, 12) + 1j * rng.normal(0, 50, 12)
    return message, pd.DataFrame({"i": range(N), "z": z, "a_re": a.real, "a_im": a.imag})


def libreoffice(source, kind):
    profile = f"-env:UserInstallation={Path('profile').resolve().as_uri()}"
    subprocess.run(["soffice", profile, "--headless", "--convert-to", kind, "--outdir", "saved", source], check=True)
    return Path("saved", source).with_suffix(f".{kind}")


def our_reading(path):
    return np.loadtxt(treecode(f"matrix --matrix {path}").splitlines(), delimiter=",", dtype=complex)
