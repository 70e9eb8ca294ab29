"""Files made by numpy, scipy, pandas and LibreOffice, and ours read by them."""

import json
import os
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
import scipy.io
from scipy import sparse
from support import WRONG, N, libreoffice, our_reading, sunflower, sunflower_word, treecode


def whole(frame):
    return pd.DataFrame({"z": frame.z, "a": frame.a_re + 1j * frame.a_im})


WRITERS = {
    "pandas": lambda frame: frame.to_csv("word", index=False),
    "pandas, unnamed index": lambda frame: whole(frame).to_csv("word"),
    "pandas, decimal commas": lambda frame: frame.to_csv("word", sep=";", decimal=",", encoding="utf-16"),
    "pandas, six digits": lambda frame: frame.to_csv("word", index=False, float_format="%.6g"),
    "pandas, four places": lambda frame: frame.to_csv("word", index=False, float_format="%.4f", sep="\t"),
    "pandas, workbook": lambda frame: (
        frame.to_excel("word.xlsx", startrow=2, startcol=1),
        os.rename("word.xlsx", "word"),
    ),
    "numpy": lambda frame: np.savetxt("word", frame),
    "numpy, header": lambda frame: np.savetxt(
        "word", frame[["a_im", "a_re", "z"]], delimiter=",", header="a_im,a_re,z"
    ),
    "numpy, complex": lambda frame: np.savetxt("word", whole(frame)),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_a_word_from_another_program_decodes(writer):
    message, frame = sunflower_word()
    WRITERS[writer](frame)
    report = json.loads(treecode("decode --family sunflower word --json"))
    assert report["message"] == [str(symbol) for symbol in message]
    assert (report["trusted_prefix"], report["z_errors"], report["a_errors"]) == (N, WRONG, WRONG)
    assert any("a_mod" in note for note in report["notes"]) and any("assumed" in note for note in report["notes"])


def test_words_that_went_through_libreoffice():
    np.savetxt("message", np.arange(70) ** 3 % 251, fmt="%d")
    treecode("encode --family sunflower message -o clean.csv")
    treecode("corrupt clean.csv --at 4,9 -o word.csv")
    treecode("encode --family newton message -o newton.csv")
    for kind in ("xlsx", "csv"):
        report = json.loads(treecode(f"decode {libreoffice('word.csv', kind)} --json"))
        assert (report["trusted_prefix"], report["z_errors"], report["a_errors"]) == (70, [4, 9], [4, 9])
    assert "not exact" in treecode(f"decode {libreoffice('newton.csv', 'xlsx')}", status=2)


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("dtype", ["<f8", ">f8", "<f4", ">i2", "<i8", "u1", "?", "<c16", ">c16", ">c8"])
def test_npy_matrices(order, dtype):
    matrix = np.array([[1, 0, 0], [2.5, 3, 0], [4, 0, 6]]) * (1 - 0.25j if "c" in dtype else 1)
    matrix = np.array(matrix, dtype=dtype, order=order)
    np.save("matrix.npy", matrix)
    assert (our_reading("matrix.npy") == matrix).all()


@pytest.mark.parametrize("layout", [np.array, sparse.coo_matrix])
def test_matrix_market(layout):
    lower = np.array([[1, 0, 0], [2, 3, 0], [4, 0, 6]])
    cases = [(lower, "general"), (lower / 8, "general"), (lower * (1 - 2j), "general")]
    for matrix, symmetry in [*cases, (np.diag([1, 2, 3]), "symmetric"), (np.diag([1 + 0j, 2, 3]), "hermitian")]:
        scipy.io.mmwrite("matrix.mtx", layout(matrix), symmetry=symmetry)
        assert (our_reading("matrix.mtx") == matrix).all()
    for matrix, symmetry, entry in [(lower + lower.T, "symmetric", 2), (lower - lower.T, "skew-symmetric", -2)]:
        scipy.io.mmwrite("matrix.mtx", layout(matrix), symmetry=symmetry)
        assert f"(0, 1), counting from 0, is {entry}" in treecode("matrix --matrix matrix.mtx", status=2)
    scipy.io.mmwrite("matrix.mtx", sparse.coo_matrix(lower), field="pattern")
    assert (our_reading("matrix.mtx") == (lower != 0)).all()


def test_tables_as_matrices_and_messages():
    matrix, message = sunflower(5), np.array([5, -7, 1000])
    np.savetxt("numpy.txt", matrix)
    pd.DataFrame(matrix).to_csv("pandas.csv")
    assert np.allclose(our_reading("numpy.txt"), matrix) and np.allclose(our_reading("pandas.csv"), matrix)
    np.savetxt("floats", message)
    np.save("vector.npy", message)
    pd.Series(message).to_csv("series")
    for name in ("floats", "vector.npy", "series"):
        assert treecode(f"encode --family newton {name}").endswith("0,5,5\n1,-7,-12\n2,1000,1019\n")


def test_numpy_and_scipy_load_what_we_write():
    loaders = {
        "csv": lambda name: np.loadtxt(name, delimiter=",", dtype=complex),
        "npy": np.load,
        "mtx": scipy.io.mmread,
    }
    for kind, load in loaders.items():
        treecode(f"matrix --family sunflower -n 12 --system -o out.{kind}")
        assert np.allclose(load(f"out.{kind}"), np.c_[np.eye(12), -sunflower(12)], atol=1e-11)
        treecode(f"matrix --family newton -n 80 -o out.{kind}" + " --digits 17" * (kind == "npy"))
        assert load(f"out.{kind}")[79, 3] == 79079
    treecode("matrix --family weyl -n 12 -o out.svg")
    assert len(ElementTree.parse("out.svg").findall(".//{*}rect")) > 2 * 78
