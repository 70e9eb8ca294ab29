"""Users' channels and generators."""

import pickle
import runpy
from functools import partial
from pathlib import Path

import numpy as np
import pytest
import treecode


def fading(word, rate, rng, factor=0.5):
    z, a = word.z, word.a
    a[rng.random(len(word)) < rate] *= factor
    return z, a


def lines_of(word, path):
    word.save(path)
    return [line for line in path.read_text().splitlines() if line[0].isdigit()]


def test_only_changed_entries_lose_their_digits_and_their_image(tmp_path):
    sent = treecode.Code("harmonic", 100).encode(bits=200)
    received = sent.corrupt(rate=0.1, channel=fading, seed=1)
    before, after = lines_of(sent, tmp_path / "a.csv"), lines_of(received, tmp_path / "b.csv")
    assert [j for j in range(100) if before[j] != after[j]] == received.positions != []
    assert treecode.decode(received, "window").a_errors == received.positions
    assert received == sent.corrupt(rate=0.1, channel=fading, seed=1) != sent.corrupt(rate=0.1, channel=fading, seed=2)


def test_nan_erases_and_long_integers_stay_exact():
    def lossy(word, rate, rng):
        z, a = word.z.astype(float), word.a
        z[word.positions] = np.nan
        a[70] += 1
        return z, a

    sent = treecode.Code("newton", 80).encode()
    received = sent.corrupt(at=[2, 5], channel=lossy)
    assert np.flatnonzero(np.isnan(received.z)).tolist() == [2, 5]
    assert (received.a - sent.a).tolist() == [0] * 70 + [1] + [0] * 9


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (lambda word: None, "must return `z, a`"),
        (lambda word: (word.z, word.a[1:]), "`a` has the shape"),
        (lambda word: (word.z + np.inf, word.a), "`z` is infinite at position 0"),
        (lambda word: (word.z + 1j, word.a), "`z` is real"),
    ],
)
def test_a_bad_answer_names_the_channel(answer, cause):
    with pytest.raises((TypeError, ValueError), match=f"the channel `bad`.*{cause}"):
        treecode.Code("harmonic", 8).encode().corrupt(1, channel={"bad": lambda word, rate, rng: answer(word)})


def test_a_function_is_compared_beside_our_channels_at_any_thread_count():
    code = treecode.Code(generator=treecode.Code("harmonic", 48).matrix(inverse=True), label="mine")
    call = partial(treecode.compare, [code, "harmonic"], 48, rate=0.3, decoder="l1", channel=["replace", fading])
    with pytest.warns(treecode.TreecodeWarning, match="distance"):
        rows, again = call(trials=10), call(trials=10, threads=1)
    names = [(family, channel) for family in ("mine", "harmonic") for channel in ("replace", "fading")]
    assert rows == again and [(row["family"], row["channel"]) for row in rows] == names
    assert pickle.loads(pickle.dumps(code)).label == "mine"
    assert treecode.precision("harmonic", n=32, rate=0.1, vary="symbols", trials=25, channel=fading).bits < 8


def test_a_plan_resumes_and_shards_and_notices_a_changed_function(tmp_path):
    plan = tmp_path / "plan.toml"
    table = "[[compare]]\nfamily = 'harmonic'\nn = 32\nrate = 0.6\ndecoder = 'l1'\nchannel = 'fading'\n"
    plan.write_text("trials = 12\n" + table)
    whole = treecode.run(plan, tmp_path / "whole", channels=fading)
    assert treecode.run(plan, tmp_path / "parts", channels=fading, shard="1/2", progress=False).missing_trials == 6
    assert treecode.run(plan, tmp_path / "parts", channels={"fading": fading}).rows == whole.rows
    with pytest.raises(ValueError, match="channel `fading` has changed"):
        treecode.run(plan, tmp_path / "parts", channels={"fading": partial(fading, factor=0.25)})


@pytest.mark.filterwarnings("ignore:.*distance")
def test_a_plan_as_a_dict_takes_codes_arrays_and_functions(tmp_path):
    kernel = np.sin(np.arange(1, 33) ** 2)
    generator = treecode.Code(toeplitz=kernel).matrix(inverse=True)
    code = treecode.Code(generator=generator, label="mine")
    shared = {"rate": 0.3, "decoder": "l1", "channel": fading, "trials": 6}
    tables = [{"family": code}, {"generator": generator}, {"toeplitz": kernel}]
    rows = treecode.run({"compare": [table | shared for table in tables]}, tmp_path).rows
    direct = treecode.compare(code, **shared)[0]
    assert rows[0]["family"] == "mine" and [row["symbol_errors"] for row in rows] == [direct["symbol_errors"]] * 3


@pytest.mark.filterwarnings("ignore:.*distance")
def test_the_example(tmp_path, monkeypatch):
    path = Path(__file__).parents[1] / "examples/own_channel.py"
    monkeypatch.chdir(tmp_path)
    rows = runpy.run_path(str(path))["rows"]
    assert len(path.read_text().splitlines()) < 30 and ">mine<" in Path("own_channel.svg").read_text().replace("\n", "")
    assert [row["first_half"] for row in rows if row["rate"] == 0.1] == [20, 20]


def test_a_threshold_takes_own_parts_and_times_them(tmp_path):
    def as_received(word):
        sum(range(200_000))
        return word.z

    def cliff(word, rate, rng):
        return word.z + (rate > 0.4), word.a

    rows = treecode.threshold("harmonic", 8, decoder=as_received, channel=cliff, time=True)
    low, high = rows[0]["interval"]
    assert low <= 0.4 <= high <= low + 0.02 and rows[0]["seconds"] > 1e-4 and "95% interval" in repr(rows)
    rows.figure().save(tmp_path / "bare.svg", no_title=True)
    assert (tmp_path / "bare.svg").read_text().count("Settings:") == 1


def in_halves(a):
    return a.real.astype(np.float16) + 1j * a.imag.astype(np.float16)


@pytest.mark.parametrize("rounded", [lambda a: a.astype(np.complex64), lambda a: np.round(a, 4)])
def test_a_channel_that_rounds_lowers_the_precision_and_damages_nothing_by_that(rounded):
    def channel(word, rate, rng):
        z, a = word.z, word.a
        z[word.positions] += 37
        a[word.positions] += 50
        return z, rounded(a)

    rows = treecode.compare("harmonic", 32, rate=0.05, trials=10, channel=channel, decoder=["l1", "log-sum", "lattice"])
    assert [row["first_half"] for row in rows] == [10, 10, 10]


@pytest.mark.filterwarnings("ignore::treecode.TreecodeWarning")
def test_coefficients_in_half_precision_are_recognised():
    code = treecode.Code("harmonic", 64)
    word = code.encode(np.random.default_rng(0).integers(0, 256, 64)).corrupt(at=[3, 11, 20])
    assert treecode.decode(treecode.Word(code, word.z, in_halves(word.a))).a_errors == [3, 11, 20]
