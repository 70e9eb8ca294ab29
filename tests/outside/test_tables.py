"""Samples and summaries against numpy and mpmath, and tables under pdflatex."""

import json
import os
import subprocess
from pathlib import Path

import mpmath
import numpy as np
import pandas as pd
import pytest
from support import sunflower, treecode


def normalised(matrix):
    system = np.hstack([np.eye(len(matrix)), -matrix])
    return system / np.linalg.norm(system, axis=0)


def coherence(matrix):
    n = len(matrix)
    half = normalised(matrix)[:, [*range(n // 2), *range(n, n + n // 2)]]
    return np.abs(half.conj().T @ half - np.eye(half.shape[1])).max()


def summary(flags):
    return json.loads(treecode(f"matrix --summary {flags} --json"))["rows"][0]


def exact(family, n):
    """B, by the product form."""
    golden = (mpmath.sqrt(5) - 1) / 2
    nodes = [mpmath.mpf(k) if family == "newton" else mpmath.expjpi(2 * k * k * golden) for k in range(n)]
    products = mpmath.ones(n)
    for i, j in np.ndindex(n, n - 1):
        products[i, j + 1] = products[i, j] * (nodes[i] - nodes[j])
    return np.array([[products[i, j] / products[j, j] for j in range(n)] for i in range(n)])


@pytest.mark.parametrize(("family", "n"), [("sunflower", 40), ("newton", 128), ("weyl", 128)])
def test_samples_and_their_quantiles(family, n):
    with mpmath.workprec(200):
        matrix = sunflower(n) if family == "sunflower" else exact(family, n).astype(complex)
    treecode(f"rip --family {family} -n {n} --size 4 --trials 101 --samples samples.csv -o rows.csv")
    samples, row = pd.read_csv("samples.csv"), pd.read_csv("rows.csv").iloc[0]
    supports = [[int(name[1:]) + n * (name[0] == "a") for name in names.split()] for names in samples["columns"]]
    spectra = np.array([np.linalg.svd(normalised(matrix)[:, support])[1] ** 2 for support in supports])
    assert len(samples) == 101
    assert samples.lambda_max.to_numpy() == pytest.approx(spectra[:, 0])
    assert samples.lambda_min.fillna(0).to_numpy() == pytest.approx(spectra[:, -1], abs=1e-11)
    assert row.delta_q50 == pytest.approx(np.median(np.abs(spectra - 1).max(axis=1)))
    assert row.condition_q50 == pytest.approx(np.median(np.sqrt(spectra[:, 0] / spectra[:, -1])))


@pytest.mark.parametrize("n", [2, 3, 41, 200])
def test_a_summary_of_a_short_code(n):
    found, matrix = summary(f"--family sunflower -n {n}"), sunflower(n)
    assert found["coherence"] == pytest.approx(coherence(matrix))
    assert found["log10_condition"] == pytest.approx(np.log10(np.linalg.cond(matrix)))
    assert found["log10_largest_entry"] == pytest.approx(np.log10(np.abs(matrix).max()), abs=1e-9)


@pytest.mark.parametrize("family", ["newton", "weyl"])
def test_a_summary_past_the_reach_of_doubles(family):
    with mpmath.workprec(500):
        matrix = exact(family, 128)
        inverse = np.zeros_like(matrix)
        for i, j in zip(*np.tril_indices(128), strict=True):
            inverse[i, j] = (i == j) - mpmath.fdot(matrix[i, j:i], inverse[j:i, j])
    found, matrix = summary(f"--family {family} -n 128"), matrix.astype(complex)
    assert found["coherence"] == pytest.approx(coherence(matrix))
    norms = [np.linalg.norm(one, 2) for one in (matrix, inverse.astype(complex))]
    assert found["log10_condition"] == pytest.approx(np.log10(norms).sum())


def test_tables_compile_and_a_label_stays_text():
    label = r"[a_1] & 50% \input{x} #$^~ δé漢"
    commands = [
        "compare -n 12 --errors 1,2 --trials 2 --decoder l1,window",
        "threshold -n 8 --trials 10 --decoder window",
        "rip -n 12 --size 2,3 --trials 9",
        "precision -n 12 --errors 1 --trials 2",
        "matrix --summary -n 8,9",
        "attack -n 12 --decoder l1,window --decodes 20",
    ]
    for k, command in enumerate(commands):
        line = [os.environ["TREECODE"], *command.split(), "--family", "newton,weyl", "--label", label, "-o", f"{k}.tex"]
        assert subprocess.run(line, capture_output=True).returncode < 2
    treecode("matrix --family weyl -n 3 -o matrix.tex")
    inputs = "".join(rf"\input{{{name}}}\par " for name in [*range(len(commands)), "matrix"])
    Path("paper.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{inputs}\end{{document}}"
    )
    done = subprocess.run(["pdflatex", "-halt-on-error", "paper.tex"], capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    assert r"\multicolumn{2}{c}{window}" in Path("0.tex").read_text()
