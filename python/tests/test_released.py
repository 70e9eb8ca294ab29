"""The pickles of each released package still open.

`python test_released.py COMMIT`, under that release's wheel, makes its fixtures.
"""

import pickle
import sys
from pathlib import Path

import pytest
import treecode

FIXTURES = Path(__file__).resolve().parents[2] / "tests/fixtures/released"
CODE = treecode.Code("chaos", 32, gain="3/2")
WORD = CODE.encode(range(32)).corrupt(3, pattern="head", seed=1)


def pickled():
    own = treecode.Code(matrix=[[1, 0], [3, 1]])
    words = [WORD, WORD.corrupt(2, erase=True), treecode.Word(CODE, WORD.z, WORD.a), own.encode([1, 2])]
    others = [treecode.decode(WORD), treecode.compare(CODE, errors=1, trials=2), treecode.binary.encode(b"tree")]
    return [CODE, own, *words, *others]


def send(encoder, decoder, symbols):
    """The estimates, with the position of symbol 25 damaged on its way."""
    positions = [encoder.push(symbol) for symbol in symbols]
    return [estimate for p in positions for estimate in decoder.push(p._replace(z=0) if p.z == 25 else p)]


def half_sent_stream():
    ends = treecode.StreamEncoder("sunflower", bits=40), treecode.StreamDecoder("sunflower", 8, bits=40)
    send(*ends, range(20, 30))
    return ends


@pytest.mark.filterwarnings("ignore::treecode.TreecodeWarning")
@pytest.mark.parametrize("release", ["012f7dc", "3f04d65", "e9d786c"])
def test_pickles_open(release):
    *stored, answer, rows, binary = pickle.loads((FIXTURES / release / "values.pickle").read_bytes())
    assert stored == pickled()[:-3]
    assert treecode.decode(stored[2]).message == answer.message == list(range(32))
    assert rows[0]["trials"] == 2 and rows.figure().svg.startswith("<svg")
    assert treecode.binary.decode(binary).message == b"tree"


def test_a_pickled_stream_goes_on():
    encoder, decoder = pickle.loads((FIXTURES / "e9d786c/streams.pickle").read_bytes())
    estimates = send(encoder, decoder, range(30, 50)) + decoder.finish()
    assert {estimate.i: estimate.z for estimate in estimates} == {i: 20 + i for i in range(2, 30)}


if __name__ == "__main__":
    folder = FIXTURES / sys.argv[1]
    (folder / "values.pickle").write_bytes(pickle.dumps(pickled()))
    (folder / "streams.pickle").write_bytes(pickle.dumps(half_sent_stream()))
