"""A user's function as a decoder, the operator, and the judge."""

import functools
import multiprocessing
import os
import pickle
import runpy
import signal
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pylops
import pytest
import scipy.optimize
import scipy.sparse.linalg
import treecode

CODE = treecode.Code("harmonic", 32)
SENT = list(range(32))
WORD = CODE.encode(SENT).corrupt(at=[3, 9], seed=1)
COUNTS = ("trials", "first_symbol", "first_half", "whole", "intervals", "symbol_errors")


def received(word):
    return word.z


def linear_program(word):
    """The l1 problem of a real code, by HiGHS."""
    n = len(word)
    system, slack = np.vstack([np.eye(n), word.code.operator() @ np.eye(n)]), np.eye(2 * n)
    costs, bounds = np.r_[np.zeros(n), np.ones(4 * n)], [(None, None)] * n + [(0, None)] * (4 * n)
    equations = np.hstack([system, slack, -slack])
    return scipy.optimize.linprog(costs, A_eq=equations, b_eq=np.r_[word.z, word.a], bounds=bounds).x[:n]


@pytest.mark.parametrize("real", [False, True])
def test_the_same_problem_gets_the_same_counts(real):
    decoders = ["l1", linear_program, received]
    rows = treecode.compare("harmonic-gaussian", 32, errors=3, trials=30, decoder=decoders, real=real)
    assert [row["decoder"] for row in rows] == ["l1", "linear_program", "received"]
    assert [rows[1][key] for key in COUNTS] == [rows[0][key] for key in COUNTS]
    assert 0 < rows[0]["first_half"] < 30 and rows[2]["whole"] == 0


def test_the_received_symbols_are_not_trusted():
    answer = treecode.decode(WORD, received)
    assert (answer.decoder, answer.trusted_prefix, answer.message) == ("received", 0, WORD.z.tolist())
    answer = treecode.decode(WORD, [received, "l1"], figure=True)
    assert (answer.decoder, answer.message, len(answer.runs)) == ("l1", SENT, 2)


def test_a_decoder_is_not_told_the_damage_and_may_call_the_package():
    def nested(word):
        assert (word.positions, word.noise_radius) == ([], None)
        return treecode.decode(word, "log-sum").message

    assert treecode.decode(WORD, nested).message == SENT
    rows = treecode.compare(CODE, rate=0.5, decoder=["log-sum", nested], until_failures=3, delay=4)
    # The judge of the inner call reads the exact image, and so the function is charged for it.
    del rows[0]["revision"]
    assert rows[0] | {"decoder": "nested", "bits_per_position": rows[0]["bits_per_position"] + 62} == rows[1]


@pytest.mark.parametrize(
    "form",
    [
        tuple,
        iter,
        bytes,
        lambda sent: np.array(sent, np.float32) + 0.4,
        lambda sent: np.array(sent, np.uint64)[:, None],
        lambda sent: np.array(sent, np.longdouble),
        lambda sent: np.fft.ifft(np.fft.fft(sent)),
        lambda sent: [Fraction(3 * k + 1, 3) for k in sent],
        lambda sent: [Decimal(k) for k in sent],
    ],
)
def test_an_answer_may_have_any_numeric_form(form):
    assert treecode.decode(WORD, lambda _: form(SENT)).message == SENT


@pytest.mark.parametrize("mark", [None, np.nan, np.inf, np.ma.masked, Decimal("nan")])
def test_a_symbol_may_be_left_open(mark):
    verdict = treecode.judge(WORD, [*SENT[:31], mark])
    assert verdict.message == [*SENT[:31], None] and verdict.trusted_prefix < 32


def test_the_judge_finds_the_errors_and_rounds_no_integer():
    verdict = treecode.judge(WORD, SENT)
    assert (verdict.trusted_prefix, verdict.basis) == (32, "numerical")
    assert verdict.z_errors == verdict.a_errors == [3, 9]
    huge = [-(10**5000), 2**63, 1]
    assert treecode.judge(treecode.Code("newton", 3).encode(huge), huge).trusted_prefix == 3


@pytest.mark.parametrize(
    ("answer", "error"),
    [
        (SENT[1:], ValueError),
        ([], ValueError),
        (np.zeros((16, 2)), ValueError),
        ((np.zeros(32), "info"), ValueError),
        (None, TypeError),
        ("a" * 32, TypeError),
        (["1"] * 32, TypeError),
        (np.full(32, 1j), TypeError),
    ],
)
def test_a_bad_answer_names_its_decoder(answer, error):
    with pytest.raises(error, match="the decoder `mine`"):
        treecode.compare(CODE, errors=1, decoder={"mine": lambda _: answer})


def test_an_exception_reaches_the_caller_unchanged():
    own = KeyError("mine")

    def failing(_):
        raise own

    plan = {"compare": [{"family": "chaos", "n": 8, "errors": 1, "decoder": "failing"}]}
    for call in (
        lambda: treecode.decode(WORD, failing),
        lambda: treecode.compare(CODE, errors=1, decoder=["l1", failing]),
        lambda: treecode.run(plan, "out", decoders={"failing": failing}),
    ):
        with pytest.raises(KeyError) as caught:
            call()
        assert caught.value is own


def test_names_are_distinct_and_stay_text():
    for decoders, cause in [([lambda w: w.z, lambda w: w.z], "two decoders"), ({"l1": received}, "belongs to")]:
        with pytest.raises(ValueError, match=cause):
            treecode.decode(WORD, decoders)
    assert treecode.decode(WORD, functools.partial(received)).decoder == "received"
    name = "=spgl1, <b>/$(x)"
    rows = treecode.compare(
        CODE, errors=[8, 9], trials=2, decoder=["l1", {name: received}], keep_failures="kept", output="rows.csv"
    )
    assert rows[1]["decoder"] == name and "=spgl1, &lt;b&gt;/$(x)" in rows.figure().svg
    assert f'"\'{name}"' in Path("rows.csv").read_text()
    kept = list(Path("kept").glob("*spgl1*"))
    assert len(kept) == 4 and f"--decoder '{name}'" in kept[0].read_text()


PLAN = """
import os, signal, sys, treecode
calls = 0
def mine(word):
    global calls
    calls += 1
    if calls == int(sys.argv[3]):
        os.kill(os.getpid(), getattr(signal, sys.argv[4]))
    return treecode.decode(word, "l1", stop="optimum").message
signal.signal(signal.SIGINT, signal.default_int_handler)
plan = {"trials": 24, "compare": [{"family": "harmonic", "n": 16, "errors": 5, "decoder": ["l1", "mine"]}]}
treecode.run(plan, sys.argv[1], decoders={"mine": mine}, shard=sys.argv[2])
print(calls)
"""


def run_plan(folder, shard="1/1", fatal_call=0, fatal_signal="SIGKILL"):
    arguments = [sys.executable, "-c", PLAN, folder, shard, str(fatal_call), fatal_signal]
    return subprocess.run(arguments, capture_output=True, text=True, timeout=120)


def test_a_plan_resumes_after_a_kill_or_ctrl_c_and_its_shards_merge():
    assert run_plan("killed", fatal_call=8).returncode == -signal.SIGKILL
    assert run_plan("killed", fatal_call=8, fatal_signal="SIGINT").stderr.endswith("KeyboardInterrupt\n")
    assert 0 < int(run_plan("killed").stdout) < 24
    # The second shard first repeats two successes and two failures of the first.
    assert [int(run_plan("shared", shard).stdout) for shard in ("1/2", "2/2")] == [12, 12 + 4]
    resumed, merged = treecode.report("killed"), treecode.report("shared")
    assert resumed.rows == merged.rows and merged.missing_trials == 0
    assert len({(row["first_half"], row["whole"], row["trials"]) for row in merged.rows}) == 1
    assert {row["decoder"] for row in merged.rows} == {"l1", "mine"}


@pytest.mark.parametrize("family", ["harmonic", "sunflower", "harmonic-gaussian", "newton"])
def test_the_operator_is_the_inverse_matrix_to_numpy_scipy_and_pylops(family):
    code, rng = treecode.Code(family, 12), np.random.default_rng(1)
    dense, operator = code.matrix(inverse=True), pickle.loads(pickle.dumps(code.operator()))
    assert (operator.shape, operator.dtype) == (dense.shape, dense.dtype)
    for x in (rng.normal(size=12), rng.normal(size=(12, 3)), rng.normal(size=(12, 1)) * 1j, np.arange(24)[::2]):
        for own, expected in [(operator, dense), (operator.H, dense.conj().T), (operator.T, dense.T)]:
            np.testing.assert_allclose(own @ x, expected @ x, atol=1e-9, strict=True)
        np.testing.assert_allclose(x.T @ operator, x.T @ dense, atol=1e-9)
    x = rng.normal(size=12)
    for outside in (scipy.sparse.linalg.aslinearoperator(operator), pylops.aslinearoperator(operator)):
        np.testing.assert_allclose(outside @ x, dense @ x, atol=1e-9)
        np.testing.assert_allclose(outside.H @ x, dense.conj().T @ x, atol=1e-9)
    with pytest.raises(ValueError, match="shape"):
        operator @ x[1:]


def streamed_and_decoded(_):
    position = treecode.StreamEncoder("chaos").push(5)
    return position.z, treecode.decode(WORD).message, (CODE.operator() @ SENT)[0].real.round(9)


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_process_does_not_wait_for_its_parents_threads():
    assert streamed_and_decoded(0) == (5, SENT, 0)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.map_async(streamed_and_decoded, [0]).get(60) == [(5, SENT, 0)]


def test_the_example_puts_pylops_beside_ours():
    path = Path(__file__).parents[1] / "examples/own_decoder.py"
    rows = runpy.run_path(str(path))["rows"]
    assert len(path.read_text().splitlines()) < 30 and "irls" in Path("own_decoder.svg").read_text()
    assert (rows[2]["decoder"], rows[2]["first_half"]) == ("irls", 10)


def test_the_manual_shows_what_its_example_prints(capsys):
    page = (Path(__file__).parents[2] / "docs/your-own.md").read_text()
    exec(page.split("```python\n")[1].split("```")[0], {})
    assert capsys.readouterr().out in page


SHIFT = 0


def shifted_in_a_comprehension(word):
    return [z + SHIFT for z in word.z]


class Shifting:
    shift = 0

    def __call__(self, word):
        return word.z + self.shift


def test_a_changed_decoder_is_never_pooled_with_its_old_trials(tmp_path, monkeypatch):
    instance, array, table = Shifting(), np.zeros(1), {"shift": 0}
    changes = [
        (instance, lambda: setattr(instance, "shift", 1)),
        (functools.partial(lambda word, by: word.z + by[0], by=array), lambda: array.fill(1)),
        (functools.partial(lambda word, by: word.z + by["shift"], by=table), lambda: table.update(shift=1)),
        (shifted_in_a_comprehension, lambda: monkeypatch.setitem(globals(), "SHIFT", 1)),
        # No fingerprint sees into another module.
        (lambda word: word.z + int(os.getenv("SHIFT", "0")), lambda: monkeypatch.setenv("SHIFT", "1")),
    ]
    for k, (decoder, change) in enumerate(changes):
        table_of_plan = {"family": "harmonic", "n": 8, "errors": 0, "decoder": {"mine": decoder}}
        for trials in (3, 5):
            report = treecode.run({"trials": trials, "compare": [table_of_plan]}, tmp_path / str(k))
        assert report.rows[0]["whole"] == 5
        change()
        with pytest.raises(ValueError, match="`mine` has changed"):
            treecode.run({"trials": 9, "compare": [table_of_plan]}, tmp_path / str(k))


def test_a_decoder_that_counts_its_calls_or_draws_its_own_numbers_resumes(tmp_path):
    calls = []

    def counting(word):
        calls.append(1)
        return word.z

    def drawing(word):
        return word.z + np.random.default_rng().integers(0, 2, len(word))

    plan = {"compare": [{"family": "harmonic", "n": 16, "errors": 0, "decoder": [counting, drawing]}]}
    for trials in (4, 8):
        report = treecode.run(plan | {"trials": trials}, tmp_path)
    assert [row["trials"] for row in report.rows] == [8, 8]


def test_the_time_of_a_decoder_includes_the_threads_that_it_starts():
    def wrapped(word):
        return treecode.decode(word, "l1", stop="optimum").message

    ours, theirs = treecode.compare("harmonic", 256, rate=0.2, trials=6, decoder=["l1", wrapped], time=True)
    assert theirs["seconds"] > 0.5 * ours["seconds"]


def test_codes_with_one_label_are_told_apart():
    with pytest.warns(treecode.TreecodeWarning):
        codes = [treecode.Code(toeplitz=np.exp(1j * k * np.arange(16) ** 3), label="mine") for k in (1, 2)]
        rows = treecode.compare(codes, errors=1, trials=2, decoder="l1")
    assert rows[0]["family"] != rows[1]["family"] and not rows.notes


@pytest.mark.parametrize("family", ["harmonic", "sunflower"])
def test_a_function_serves_a_stream(family):
    def mine(word):
        return treecode.decode(word, "log-sum").message

    def broken(word):
        raise KeyError("mine")

    sent = [k * k % 251 for k in range(90)]
    encoder = treecode.StreamEncoder(family)
    positions = [encoder.push(symbol) for symbol in sent]
    damaged = [position._replace(z=999) if k % 17 == 5 else position for k, position in enumerate(positions)]
    decoder = treecode.StreamDecoder(family, 12, decoder=mine)
    assert [estimate.z for position in damaged for estimate in decoder.push(position)] == sent[:78]
    decoder = treecode.StreamDecoder(family, 12, decoder=broken)
    with pytest.raises(KeyError, match="mine"):
        list(map(decoder.push, damaged))
