import json
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command():
    """Runs the installed command. Gives its JSON object, or its message if it refuses."""

    def run(line):
        done = subprocess.run(
            [Path(sys.executable).with_name("treecode"), *line.split(), "--json"], capture_output=True, text=True
        )
        return done.stderr.removeprefix("error: ").strip() if done.returncode == 2 else json.loads(done.stdout)

    return run
