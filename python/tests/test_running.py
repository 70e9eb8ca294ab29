"""Long calls, and the documented examples."""

import doctest
import re
import runpy
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import treecode

ROOT = Path(__file__).parents[2]
ENDLESS = [
    "treecode.compare('chaos', 512, rate=0.3, trials=10**6)",
    "treecode.rip('chaos', 40, n=512, method='sample', trials=10**7)",
    "treecode.attack('chaos', 'weakest', n=4096, effort=100)",
]
# The timer's thread runs only if the call lets go of the GIL.
SCRIPT = """
import threading, treecode
threading.Timer(1.5, lambda: print("running", flush=True)).start()
try:
    {call}
except KeyboardInterrupt:
    print(treecode.decode(treecode.Code("chaos", 8).encode(range(8))).trusted_prefix)
"""


@pytest.mark.parametrize("call", ENDLESS)
def test_a_long_call_frees_the_gil_shows_progress_and_stops_on_ctrl_c(call):
    def default_handler():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    arguments = [sys.executable, "-c", SCRIPT.format(call=call)]
    with subprocess.Popen(arguments, stdout=-1, stderr=-1, text=True, preexec_fn=default_handler) as process:
        try:
            assert process.stdout.readline() == "running\n" and process.stderr.readline().endswith(" s)\n")
            process.send_signal(signal.SIGINT)
            out, err = process.communicate(timeout=60)
        finally:
            process.kill()
    assert (out, process.returncode) == ("8\n", 0) and "panicked" not in err


def test_the_example_draws_two_codes(capsys):
    names = runpy.run_path(str(ROOT / "python/examples/two_codes.py"))
    assert names["text"].decode() in capsys.readouterr().out
    assert all(family in Path("two_codes.svg").read_text() for family in ("sunflower", "chaos"))


def test_the_manual_runs():
    names = {}
    for block in re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL):
        exec(block, names)
    assert names["trusted"] == list(range(256))


@pytest.mark.parametrize("module", [treecode, treecode.binary])
def test_docstrings(module):
    results = doctest.testmod(module)
    assert results.attempted and not results.failed
    assert all(getattr(module, name).__doc__ for name in module.__all__)
