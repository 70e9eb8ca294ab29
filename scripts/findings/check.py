"""Fails when EXPERIMENTS.md or the README differs from the stored trials. With --write, it first renews the tables."""

import argparse
import difflib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from cells import markdown
from claims import REPORT, claims
from results import Results
from tables import TABLES

FOLDER, PAGE = Path("data/results"), Path(REPORT)

MARKED_TABLE = re.compile(r"(<!-- table: (\w+) -->\n)(?:\|.*\n)*")
UNMARKED_TABLE = re.compile(r"^(?!<!-- table: |\|).*\n\|", re.MULTILINE)


def with_current_tables(text: str, data: Results) -> str:
    return MARKED_TABLE.sub(lambda found: found[1] + markdown(TABLES[found[2]](data)), text)


def faults(data: Results) -> Iterator[str]:
    text = PAGE.read_text()
    current = with_current_tables(text, data)
    yield from difflib.unified_diff(text.splitlines(), current.splitlines(), REPORT, "the data", n=1, lineterm="")
    if UNMARKED_TABLE.search(text):
        yield "EXPERIMENTS.md has a table that is not made from the data"
    for page, words in claims(data):
        if words not in " ".join(Path(page).read_text().split()):
            yield f"{page} should say: {words}"
    for name, sheet in data.sheets.items():
        if (FOLDER / name).read_text() != sheet:
            yield f"data/results/{name} differs from the trials; run `treecode report data/results`"
    if data.missing_trials:
        yield f"{data.missing_trials} planned trials are missing"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--write", action="store_true")
    arguments = parser.parse_args()
    data = Results(arguments.binary, FOLDER)
    if arguments.write:
        PAGE.write_text(with_current_tables(PAGE.read_text(), data))
    found = list(faults(data))
    print("\n".join(found) or "the findings agree with the data")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
