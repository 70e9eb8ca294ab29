"""For the same settings, the package and the command agree."""

from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import treecode


@pytest.mark.parametrize("decoder", ["l1", "window", "polynomial", "rounded-window"])
def test_a_word_and_its_decoding(command, decoder):
    command("encode --family sunflower --theta sqrt(2)-1 --random 40 --seed 3 --bits 50 -o clean.csv")
    damage = command("corrupt clean.csv --rate 0.05 --pattern head --magnitude 1e6 --seed 1 -o word.csv")
    code = treecode.Code("sunflower", 40, theta="sqrt(2)-1")
    word = code.encode(seed=3, bits=50).corrupt(rate=0.05, pattern="head", magnitude=1e6, seed=1)
    word.save("ours.csv")
    assert Path("ours.csv").read_text() == Path("word.csv").read_text() and word.positions == damage["positions"]

    theirs, ours = command(f"decode word.csv --decoder {decoder}"), treecode.decode(word, decoder)
    assert ours.message == [int(symbol) for symbol in theirs.pop("message")]
    assert set(ours.runs[0]) == set(theirs.pop("runs")[0])
    assert {key: ours[key] for key in theirs} == theirs


def test_a_certificate_proves_its_bounds_in_fractions():
    code = treecode.Code("newton", 16)
    word = code.encode(range(16)).corrupt(2, pattern="head")
    run = treecode.decode(word, "l1", certificate=True, weights=np.ones(16)).runs[0]
    inverse, y = code.matrix(inverse=True, digits=1), np.array([re for re, _ in run.dual])
    z, a = word.z.astype(object), word.a.astype(object)
    assert max(abs(y)) <= 1 and max(abs(inverse.T @ y)) <= 1
    assert run.lower_bound <= y @ (a - inverse @ z) <= run.objective < run.lower_bound + Fraction(1, 1000)


def test_experiments(command):
    rows = treecode.compare(
        ["sunflower", "chaos"], [24, 32], rate=np.array([0.1, 0.2]), weights=["unit", "balanced"], trials=6
    )
    assert (
        rows
        == command("compare --family sunflower,chaos -n 24,32 --rate 0.1,0.2 --weights unit,balanced --trials 6")[
            "rows"
        ]
    )
    code = treecode.Code("weyl", 9)
    assert treecode.rip(code, [2, 3], seed=2) == command("rip --family weyl --theta golden -n 9 --size 2,3 --seed 2")
    assert treecode.precision("chaos", n=24, errors=1, trials=5) == command(
        "precision --family chaos -n 24 --errors 1 --trials 5"
    )
    found, theirs = treecode.attack(code, "weakest"), command("attack --family weyl -n 9 --target weakest")
    theirs |= {"largest_error": int(theirs["largest_error"]), "sent": [0] * 9}
    assert found == theirs | {"family": "weyl (theta golden)", "rows": found.rows}
    assert treecode.decode(found.word, "l1", stop="optimum").message[found.target] != 0
    assert treecode.distance(code, bits=3).smallest_minor == command("distance --family weyl -n 9")["smallest_minor"]


def test_a_users_matrix_as_an_array_or_a_file(command):
    matrix = np.tril(np.random.default_rng(0).normal(size=(12, 12))) + 3 * np.eye(12)
    np.save("matrix.npy", matrix)
    with pytest.warns(treecode.TreecodeWarning, match="distance guarantee"):
        assert (
            treecode.compare(matrix=matrix, errors=1, trials=5)
            == command("compare --matrix matrix.npy --errors 1 --trials 5")["rows"]
        )
        assert treecode.Code(matrix=np.asfortranarray(matrix)) == treecode.Code(matrix="matrix.npy")


def test_plans(command):
    Path("plan.toml").write_text("trials = 4\n[[compare]]\nfamily = 'chaos'\nn = [16, 20]\nerrors = 2\n")
    plan = {"trials": 4, "compare": [{"family": "chaos", "n": [16, 20], "errors": 2}]}
    with pytest.warns(treecode.TreecodeWarning, match="8 planned trials are missing"):
        treecode.run(plan, "ours", shard="1/2")
    report = treecode.run(Path("plan.toml"), "ours")
    assert report == command("run plan.toml --out theirs") == treecode.report("ours")
    assert all("<svg" in figure._repr_svg_() for figure in report.figures().values()) and report.figures()


def test_the_binary_code(command):
    Path("input").write_bytes(bytes(range(200)))
    command("binary encode input -o clean.hex")
    command("corrupt clean.hex --rate 0.1 --seed 4 -o word.hex")
    word = treecode.binary.encode(bytes(range(200))).corrupt(rate=0.1, seed=4)
    assert word.symbols == treecode.binary.Word.load("word.hex").symbols
    assert treecode.binary.decode(word) == command("binary decode word.hex") | {"message": bytes(range(200))}


def test_a_rounded_binary_code(command):
    Path("input").write_bytes(bytes(range(200)))
    command("binary encode input --family chaos --bits 8 -o clean.hex")
    command("corrupt clean.hex --at 300 --forge -o word.hex")
    word = treecode.binary.encode(bytes(range(200)), "chaos", 8).corrupt(at=[300], forge=True)
    assert treecode.binary.decode(word) == command("binary decode word.hex") | {"message": bytes(range(200))}
    assert treecode.binary.distance(512, "chaos", 8) == command("binary distance -n 512 --family chaos --bits 8")


def test_the_figure_of_a_decode(command):
    word = treecode.Code("chaos", 32).encode(range(32)).corrupt(errors=2)
    word.save("word.csv")
    for name in ("svg", "pdf", "png"):
        command(f"decode word.csv --figure theirs.{name}")
        treecode.decode(word, figure=True).figure.save(f"ours.{name}")
        assert Path(f"ours.{name}").read_bytes() == Path(f"theirs.{name}").read_bytes()


@pytest.mark.parametrize(
    ("call", "line"),
    [
        (lambda: treecode.Code("newton", 0), "matrix --family newton -n 0"),
        (lambda: treecode.Code("newton", 10**6), "matrix --family newton -n 1000000"),
        (lambda: treecode.Code("newton", 4, theta=0.3), "matrix --family newton -n 4 --theta 0.3"),
        (lambda: treecode.compare("chaos", 8, rate=2), "compare --family chaos -n 8 --rate 2"),
        (lambda: treecode.distance("chaos", n=40), "distance --family chaos -n 40"),
        (lambda: treecode.Word.load("absent"), "decode absent"),
    ],
)
def test_messages(command, call, line):
    with pytest.raises(ValueError) as raised:
        call()
    assert str(raised.value) == command(line)


def test_each_table_takes_several_families_and_writes_files(command):
    families = ["sunflower", treecode.Code("newton", 16)]
    found = treecode.rip(families, 3, n=16, trials=20, output="rip.tex")
    assert max(sample["delta"] for sample in found.samples[:20]) == found.rows[0]["delta"] and len(found.samples) == 40
    rows = treecode.summary(families, [8, 16], output="summary.svg").rows
    assert rows == command("matrix --summary --family sunflower -n 8,16")["rows"] + rows[2:] and len(rows) == 4
    with pytest.warns(treecode.TreecodeWarning, match="rest on only"):
        bits = treecode.precision(families, n=16, errors=1, trials=5, vary="symbols", output=["bits.csv", "bits.pdf"])
    assert "bits a position" in bits.figure().svg
    assert all(Path(name).stat().st_size for name in ["rip.tex", "summary.svg", "bits.csv", "bits.pdf"])
