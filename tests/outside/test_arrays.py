"""Arrays and printouts made by numpy, scipy, Octave, PARI and LibreOffice, and ours read by them."""

import json
import subprocess
from datetime import date
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import scipy.io
from openpyxl.chart import BarChart, Reference
from scipy import sparse
from support import WRONG, N, libreoffice, our_reading, sunflower, sunflower_word, treecode

MESSAGE = [4, 8, 15, 16, 23, 42]


def octave(script):
    return subprocess.run(
        ["octave", "-qf", "--no-window-system", "--eval", script], check=True, capture_output=True, text=True
    ).stdout


def our_message(path):
    return [int(row[1]) for row in json.loads(treecode(f"encode --family newton {path} --json"))["table"][1:]]


def by_octave(command):
    def write(_, z, a):
        scipy.io.savemat("in.mat", {"z": z.astype(float), "a": a})
        octave(f"load in.mat; n = numel(z); A = eye(2); note = 'run 5'; c = {{1, 'x'}}; {command}")

    return write


WRITERS = {
    "savez": lambda file, z, a: np.savez(file, z=z, a=a, n=N),
    "savez, compressed parts": lambda file, z, a: np.savez_compressed(file, z=z[None], a_re=a.real, a_im=a.imag),
    "savez, singles": lambda file, z, a: np.savez(file, z=z.astype(">f4"), a=a.astype("c8")),
    "save, columns": lambda file, z, a: np.save(file, np.c_[z, a]),
    "save, rows": lambda file, z, a: np.save(file, np.array([z, a.real, a.imag])),
    "savetxt, singles": lambda file, z, a: np.savetxt("word", np.c_[z, a.real, a.imag].astype("f4")),
    "savetxt, gzip": lambda file, z, a: (np.savetxt("word.gz", np.c_[z, a]), Path("word.gz").rename("word")),
    "savemat": lambda file, z, a: scipy.io.savemat("word", {"z": z, "a": a}, appendmat=False),
    "savemat, struct": lambda file, z, a: scipy.io.savemat("word", {"w": {"z": z, "a": a}}, False, do_compression=True),
    "mmwrite": lambda file, z, a: scipy.io.mmwrite(file, np.c_[z, a]),
    "octave, text": by_octave("save word"),
    "octave, zipped struct": by_octave("w.z = int32(z); w.a = a; save -zip word w"),
    "octave, -v6": by_octave("save -v6 word"),
    "octave, -v7": by_octave("z = z'; a = single(a.'); save -v7 word"),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_a_word_of_arrays_decodes(writer):
    message, frame = sunflower_word()
    with open("word", "wb") as file:
        WRITERS[writer](file, frame.z.to_numpy(), (frame.a_re + 1j * frame.a_im).to_numpy())
    report = json.loads(treecode("decode --family sunflower word --json"))
    assert report["message"] == [str(symbol) for symbol in message]
    assert (report["trusted_prefix"], report["z_errors"], report["a_errors"]) == (N, WRONG, WRONG)


def test_unnamed_arrays_are_named_by_the_header_flag():
    np.savez("word.npz", [1, 2, 3], [1, 1, 0])
    assert "`arr_0`, `arr_1`" in treecode("decode --family newton word.npz", status=2)
    assert json.loads(treecode("decode --family newton word.npz --header z,a --json"))["trusted_prefix"] == 3


@pytest.mark.parametrize("flag", ["-text", "-v7"])
def test_octaves_messages_and_matrices(flag):
    types = ["double", "single", "uint8", "int16", "int64", "sparse"]
    saves = [
        f"x = {kind}({MESSAGE}); save {flag} {kind} x; B = {kind}([1 0; 2 3]); save {flag} B{kind} B;" for kind in types
    ]
    octave("".join(saves) + f"r = 10:-3:0; save {flag} range r; d = diag([1 2i]); save {flag} diagonal d")
    for kind in types:
        assert our_message(kind) == MESSAGE and (our_reading(f"B{kind}") == [[1, 0], [2, 3]]).all()
    assert our_message("range") == [10, 7, 4, 1] and (our_reading("diagonal") == np.diag([1, 2j])).all()


@pytest.mark.parametrize("flag", ["-binary", "-hdf5", "-v4"])
def test_other_formats_get_advice(flag):
    octave(f"z = 1:6; save {flag} message z")
    assert "'-v7'" in treecode("encode --family newton message", status=2)


def test_numpy_scipy_and_octave_read_our_words():
    np.savetxt("message", MESSAGE)
    treecode("encode --family sunflower message -o clean")
    for kind in ("npz", "mat", "npy"):
        treecode(f"corrupt clean --at 5 --erase -o word.{kind}")
        treecode(f"decode clean -o message.{kind}")
        treecode(f"matrix --family sunflower -n 6 -o B.{kind}")
    for word in (
        np.load("word.npz"),
        scipy.io.loadmat("word.mat", squeeze_me=True),
        dict(zip("za", np.load("word.npy").T, strict=True)),
    ):
        assert np.isnan([word["z"][5], word["a"][5]]).all() and list(word["z"][:5]) == MESSAGE[:5]
        assert np.allclose(sunflower(5) @ word["a"][:5], MESSAGE[:5])
    assert "family: sunflower" in str(np.load("word.npz")["header"])
    assert list(np.load("message.npy")) == list(np.load("message.npz")["z"]) == MESSAGE
    assert np.allclose(np.load("B.npz")["B"], sunflower(6))
    assert (
        float(octave("load word.mat; load message.mat; load B.mat; disp(norm(B(1:5, 1:5) * a(1:5) - z(1:5)))")) < 1e-12
    )
    for flag in ("-text", "-v7"):
        octave(f"load word.mat; z(1) = 9; save {flag} again")
        assert json.loads(treecode("decode again --json"))["z_errors"] == [0]


def test_printed_matrices():
    matrix = np.tril(np.arange(1, 26).reshape(5, 5) * (2.5e-7 - 1j))
    for text in (
        str(matrix),
        repr(matrix),
        str(matrix.tolist()),
        str([list(row) for row in matrix]),
    ):
        Path("matrix").write_text(text)
        assert np.allclose(our_reading("matrix"), matrix, rtol=1e-8, atol=0)
    Path("matrix").write_text(octave("disp(mat2str([1 0; 2.5e-7-1i 3]))"))
    assert (our_reading("matrix") == [[1, 0], [2.5e-7 - 1j, 3]]).all()
    for shown in ("print(m)", "m", "printp(m)"):
        script = f"m = [1, 0; 2.5e-7 - 1e-9*I, 3/4];\n{shown}\n"
        Path("matrix").write_text(subprocess.run(["gp", "-qf"], input=script, capture_output=True, text=True).stdout)
        assert np.allclose(our_reading("matrix"), [[1, 0], [2.5e-7 - 1e-9j, 0.75]], rtol=1e-12, atol=0)


def test_pari_reads_our_exact_matrix():
    Path("rows").write_text("".join(f"[{row}]\n" for row in treecode("matrix --family newton -n 70").splitlines()))
    script = 'print(matconcat(readvec("rows")~) == matpascal(69))'
    assert subprocess.run(["gp", "-qf"], input=script, capture_output=True, text=True).stdout == "1\n"


def test_scipys_columns_and_computed_inverses():
    for layout in (np.array, sparse.coo_matrix):
        scipy.io.mmwrite("message.mtx", layout(np.c_[MESSAGE]))
        assert our_message("message.mtx") == MESSAGE
    inverse = np.linalg.inv(sunflower(12))
    assert np.triu(inverse, 1).any()
    scipy.io.savemat("inverse.mat", {"A": sparse.csc_matrix(inverse)})
    assert (our_reading("inverse.mat") == np.tril(inverse)).all()


def test_workbooks_with_charts_formulas_and_dates():
    book = openpyxl.Workbook()
    for row in (["saved on", date(2020, 3, 4)], ["z"], [4], [8], [15], ["=A4*2"], [23], [42]):
        book.active.append(row)
    chart = BarChart()
    chart.add_data(Reference(book.active, min_col=1, min_row=3, max_row=8))
    book.create_chartsheet("chart", 0).add_chart(chart)
    book.save("book.xlsx")
    assert "cell A6 has a formula" in treecode("encode --family newton book.xlsx", status=2)
    assert our_message(libreoffice("book.xlsx", "xlsx")) == MESSAGE
    book["Sheet"]["A6"] = 16
    book.save("book.xlsx")
    assert our_message("book.xlsx") == MESSAGE
