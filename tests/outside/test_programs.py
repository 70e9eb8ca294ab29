"""Files made by numpy, scipy, pandas and LibreOffice, and ours read by them and by QSopt_ex."""

import json
import os
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import clarabel
import cvxpy
import numpy as np
import pandas as pd
import pytest
import scipy.io
from scipy import sparse

N = 200
WRONG = [3, 11, 19, 26, 40, 41, 57, 63, 70, 81, 92, 97]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def treecode(line, status=0):
    done = subprocess.run([os.environ["TREECODE"], *line.split()], capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done.stdout if status == 0 else done.stderr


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


def our_reading(path):
    return np.loadtxt(treecode(f"matrix --matrix {path}").splitlines(), delimiter=",", dtype=complex)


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
        treecode(f"matrix --family newton -n 80 -o out.{kind}")
        assert load(f"out.{kind}")[79, 3] == 79079
    treecode("matrix --family weyl -n 12 -o out.svg")
    assert len(ElementTree.parse("out.svg").findall(".//{*}rect")) > 2 * 78


def solved(family, flags):
    np.savetxt("message", np.arange(30) ** 2 % 31, fmt="%d")
    treecode(f"encode --family {family} message -o clean")
    treecode("corrupt clean --at 1,2,5,8 --seed 3 -o word")
    Path("report").write_text(treecode(f"decode word --decoder l1 --certificate --json {flags}"))
    run = json.loads(Path("report").read_text())["runs"][0]
    return Fraction(run["lower_bound"]), Fraction(run["objective"])


def test_qsopt_solves_our_linear_program():
    low, high = solved("newton", "--export problem.lp")
    subprocess.run(["esolver", "-L", "-O", "problem.sol", "problem.lp"], check=True)
    assert low <= Fraction(re.search(r"Value = (\S+)", Path("problem.sol").read_text())[1]) <= high


def test_our_cbf_file_has_our_optimum():
    _, high = solved("sunflower", "--export problem.cbf --weights balanced")
    blocks = [block.splitlines() for block in Path("problem.cbf").read_text().split("\n\n")]
    part = {block[0]: block[1:] for block in blocks}
    shape = (int(part["CON"][0].split()[0]), int(part["VAR"][0].split()[0]))
    rows, columns, values = np.loadtxt(part["ACOORD"][1:]).T
    matrix = sparse.csc_matrix((-values, (rows.astype(int), columns.astype(int))), shape)
    constants, cost = np.zeros(shape[0]), np.zeros(shape[1])
    for vector, name in ((constants, "BCOORD"), (cost, "OBJACOORD")):
        places, values = np.loadtxt(part[name][1:]).T
        vector[places.astype(int)] = values
    cones = [clarabel.SecondOrderConeT(int(line[2:])) for line in part["CON"][1:]]
    quadratic = sparse.csc_matrix((shape[1], shape[1]))
    solution = clarabel.DefaultSolver(quadratic, cost, matrix, constants, cones, clarabel.DefaultSettings()).solve()
    assert solution.obj_val == pytest.approx(float(high), rel=1e-6)


@pytest.mark.parametrize("family", ["newton", "cyclotomic"])
def test_the_documented_check_confirms_a_certificate(family):
    low, high = solved(family, "")
    treecode(f"matrix --family {family} -n 30 --inverse --digits 100 -o inverse.csv")
    script = Path(__file__).parents[2] / "docs" / "check_certificate.py"
    printed = subprocess.check_output([sys.executable, script, "word", "inverse.csv", "report"])
    assert list(map(float, printed.split())) == pytest.approx([float(low), float(high)], rel=1e-10)


def test_the_python_page_runs(monkeypatch):
    monkeypatch.setenv("PATH", str(Path(os.environ["TREECODE"]).parent), prepend=os.pathsep)
    page = (Path(__file__).parents[2] / "docs" / "python.md").read_text()
    names = {}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names)
    assert len(names["trusted"]) == 200


@pytest.mark.parametrize("n", [48, 256])
@pytest.mark.parametrize("is_stable", [False, True])
def test_the_optimum_of_a_noisy_real_message_is_cvxpys(n, is_stable):
    treecode(f"encode --family sunflower --real --random {n} -o clean")
    radius = json.loads(treecode("corrupt clean --rate 0.1 --pattern head --snr 40 -o word --json"))["noise_radius"]
    run = json.loads(treecode("decode word --real --json" + (f" --noise {radius}" if is_stable else "")))["runs"][0]

    word = pd.read_csv("word", comment="#")
    forward = sunflower_by_factorials(n)
    u, v = cvxpy.Variable(n), cvxpy.Variable(n, complex=True)
    miss = u - forward @ v - (word.z.to_numpy() - forward @ (word.a_re + 1j * word.a_im).to_numpy())
    constraint = cvxpy.norm(miss) <= radius if is_stable else miss == 0
    optimum = cvxpy.Problem(cvxpy.Minimize(cvxpy.norm1(u) + cvxpy.norm1(v)), [constraint]).solve(cvxpy.CLARABEL)
    assert run["status"] == "optimal" and float(run["objective"]) == pytest.approx(optimum, rel=1e-6)
