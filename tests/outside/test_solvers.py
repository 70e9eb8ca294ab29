"""Our problems, solved by QSopt_ex, GLPK, HiGHS, Clarabel and CVXPY."""

import json
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import clarabel
import cvxpy
import highspy
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from support import sunflower_by_factorials, treecode

# The exit status where the damage is beyond l1, so that its optimum is no fit.
POOR_FIT = 1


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


@pytest.mark.parametrize("flags", ["", "--reweight 2", "--weights geometric:0.9"])
def test_glpk_and_highs_solve_a_linear_program_whose_word_has_fractions(flags):
    Path("word").write_text("z,a\n1/3,1\n2,1/7\n3,0\n4,0\n55,0\n6,0\n7,3\n8,0\n")
    report = treecode(f"decode --family newton word --decoder l1 --real --export problem.lp --json {flags}", POOR_FIT)
    optimum = float(json.loads(report)["runs"][0]["objective"])
    subprocess.run(["glpsol", "--lp", "problem.lp", "-o", "solution"], check=True)
    assert float(re.search(r"obj = (\S+)", Path("solution").read_text())[1]) == pytest.approx(
        optimum, abs=2e-6, rel=2e-6
    )
    highs = highspy.Highs()
    highs.readModel("problem.lp")
    highs.run()
    assert highs.getInfo().objective_function_value == pytest.approx(optimum, abs=2e-6, rel=2e-6)


@pytest.mark.parametrize(
    "flags",
    ["--weights balanced", "--noise 0.5", "--noise 0.5 --complex", "--complex", "--reweight 2", "--norm positions"],
)
def test_our_cbf_file_has_our_optimum_and_our_minimiser(flags):
    _, high = solved("sunflower", f"--export problem.cbf {flags}")
    blocks = [block.splitlines() for block in Path("problem.cbf").read_text().split("\n\n")]
    part = {block[0]: block[1:] for block in blocks[1:]}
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
    assert solution.obj_val == pytest.approx(float(high), rel=2e-6)
    minimiser = np.array(json.loads(Path("report").read_text())["runs"][0]["minimiser"], dtype=float).reshape(30, -1)
    assert "Variables 0 to 29 are the message" in blocks[0][0]
    assert np.allclose(np.reshape(solution.x[: minimiser.size], (-1, 30)).T, minimiser, atol=5e-3)


@pytest.mark.parametrize("family", ["newton", "cyclotomic"])
def test_the_documented_check_confirms_a_certificate(family):
    low, high = solved(family, "")
    treecode(f"matrix --family {family} -n 30 --inverse --digits 100 -o inverse.csv")
    script = Path(__file__).parents[2] / "docs" / "check_certificate.py"
    printed = subprocess.check_output([sys.executable, script, "word", "inverse.csv", "report"])
    assert list(map(float, printed.split())) == pytest.approx([float(low), float(high)], rel=1e-10)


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


@pytest.mark.parametrize("solver", ["splitting", "interior", "clarabel"])
@pytest.mark.parametrize("variant", ["plain", "weights", "erasures", "noise"])
def test_the_optimum_of_the_position_norm_is_cvxpys(solver, variant):
    n, rng = 40, np.random.default_rng(2)
    inverse, sent = np.linalg.inv(sunflower_by_factorials(n)), rng.integers(0, 256, n)
    is_hit = rng.random(n) < 0.4
    z = sent + is_hit * rng.integers(-99, 99, n)
    a = inverse @ sent + is_hit * (rng.normal(0, 50, n) + 1j * rng.normal(0, 50, n))
    weights = rng.uniform(0.3, 3, (n, 2)) if variant == "weights" else np.ones((n, 2))
    np.savetxt("weights", weights.T.ravel())
    word = pd.DataFrame({"z": z.astype(str), "a_re": a.real.astype(str), "a_im": a.imag.astype(str)})
    if variant == "erasures":
        word.loc[[3, 9], "z"], word.loc[[9, 20], ["a_re", "a_im"]] = "?", "?"
        weights[[3, 9], 0], weights[[9, 20], 1] = 0, 0
    word.to_csv("word", index=False)
    radius = 5 if variant == "noise" else 0
    flags = f"--norm positions --solver {solver} --weights weights --noise {radius} --real --json"
    run = json.loads(treecode(f"decode --family sunflower word {flags}", 0 if radius else POOR_FIT))["runs"][0]

    x, slack = cvxpy.Variable(n), cvxpy.Variable(n, complex=True)
    v = cvxpy.multiply(weights[:, 1], a - inverse @ (x - slack))
    errors = cvxpy.vstack([cvxpy.multiply(weights[:, 0], z - x), cvxpy.real(v), cvxpy.imag(v)])
    constraint = cvxpy.norm(slack) <= radius if radius else slack == 0
    optimum = cvxpy.Problem(cvxpy.Minimize(cvxpy.sum(cvxpy.norm(errors, axis=0))), [constraint]).solve(cvxpy.CLARABEL)
    assert (run["status"], run["solver"]) == ("optimal", solver)
    assert float(run["objective"]) == pytest.approx(optimum, rel=1e-6)
