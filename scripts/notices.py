"""Writes the notices of every crate that the lock file puts into the program or the package.

With --check, it fails if they are out of date. It always fails on a licence that has not been read and allowed here.
"""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[1]
NOTICES = ROOT / "licences/crates.txt"
PERMISSIVE = {"MIT", "Apache-2.0", "BSD-2-Clause", "BSD-3-Clause", "Zlib", "Unicode-3.0", "Unlicense", "0BSD", "ISC"}
# NOTICE says what these ask of a distributor.
NAMED_IN_NOTICE = {"rug", "gmp-mpfr-sys", "dejavu"}
MOZILLA = re.compile(rb"Mozilla[\s/]+Public")
LICENCE_FILE = re.compile(r"(licen[cs]e|copying|notice|copyright|unlicense)", re.IGNORECASE)
OPENING = """The crates that treecode is built from, on any platform, with their licences and notices.
scripts/notices.py makes this file from the lock file.
"""

Package = dict[str, Any]


def linked_packages(manifest: Path) -> list[Package]:
    """Without those that serve only tests and build scripts."""
    command = ["cargo", "metadata", "--locked", "--format-version=1", f"--manifest-path={manifest}"]
    metadata = json.loads(subprocess.check_output(command))
    nodes = {node["id"]: node for node in metadata["resolve"]["nodes"]}
    reached, pending = set(), [metadata["resolve"]["root"]]
    while pending:
        reached.add(current := pending.pop())
        normal = (edge for edge in nodes[current]["deps"] if any(kind["kind"] is None for kind in edge["dep_kinds"]))
        pending.extend(edge["pkg"] for edge in normal if edge["pkg"] not in reached)
    return [package for package in metadata["packages"] if package["id"] in reached and package["source"]]


def is_permissive(expression: str) -> bool:
    """Whether each term of an SPDX conjunction offers a permissive choice."""
    terms = expression.replace("/", " OR ").split(" AND ")
    return all(any(choice.strip("() ") in PERMISSIVE for choice in term.split(" OR ")) for term in terms)


def holds_mozilla_code(package: Package) -> bool:
    """A crate's own licence does not tell of files that it took from elsewhere."""
    folder = Path(package["manifest_path"]).parent
    return any(MOZILLA.search(file.read_bytes()) for file in [*folder.glob("src/**/*.rs"), *folder.glob("NOTICE*")])


def require_declared(name: str, package: Package) -> None:
    """The package's metadata must name a choice from each term of the licence, and NOTICE all code under the MPL."""
    declared = re.findall(r'^license = "(.*)"', (ROOT / "pyproject.toml").read_text(), re.MULTILINE)[0].split(" AND ")
    for term in package["license"].replace("/", " OR ").replace("+", "-or-later").split(" AND "):
        if not any(choice.strip("() ") in declared for choice in term.split(" OR ")):
            sys.exit(f"{name} is under {term}, which pyproject.toml does not name")
    if holds_mozilla_code(package) and not re.search(rf"\bIn {package['name']} ", (ROOT / "NOTICE").read_text()):
        sys.exit(f"{name} holds code under the Mozilla Public License, and NOTICE does not say so")


def texts_of(package: Package) -> list[str]:
    """Each on one line, so that texts which differ only in their layout stand once."""
    files = sorted(Path(package["manifest_path"]).parent.iterdir())
    offers_mit = " AND " not in package["license"] and any("MIT" in file.name.upper() for file in files)
    # Of a choice of licences, the shortest is taken.
    files = [file for file in files if not (offers_mit and "APACHE" in file.name.upper())]
    found = [file.read_text(errors="replace") for file in files if file.is_file() and LICENCE_FILE.match(file.name)]
    authors = ", ".join(re.sub(r" *<.*?>", "", author) for author in package["authors"]) or "its authors"
    return [" ".join(text.split()) for text in found] or [f"By {authors}, under {package['license']}."]


def notices(packages: dict[str, Package]) -> str:
    holders: dict[str, list[str]] = defaultdict(list)
    for name, package in packages.items():
        if package["name"] not in NAMED_IN_NOTICE:
            for text in texts_of(package):
                holders[text].append(name)
    index = "".join(f"{name}: {package['license']}\n" for name, package in packages.items())
    return f"{OPENING}\n{index}" + "".join(f"\n== {', '.join(names)}\n\n{text}\n" for text, names in holders.items())


def main() -> None:
    linked = linked_packages(ROOT / "python/Cargo.toml")
    packages = dict(sorted({f"{package['name']} {package['version']}": package for package in linked}.items()))
    for name, package in packages.items():
        if package["name"] not in NAMED_IN_NOTICE and not is_permissive(package["license"] or ""):
            sys.exit(f"{name} is under {package['license']}, which is not among the licences that are allowed")
        require_declared(name, package)
    if "--check" not in sys.argv:
        NOTICES.write_text(notices(packages))
    elif NOTICES.read_text() != notices(packages):
        sys.exit(f"{NOTICES.name} is out of date; run `make notices`")


if __name__ == "__main__":
    main()
