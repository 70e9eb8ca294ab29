"""Plans, and the folders that hold their results."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from . import _native
from ._analysis import at_each_length
from ._channels import Channels, named_channels
from ._codes import OWN_CODES, Code, Word, native_code
from ._decoders import Decoders, named_decoders
from ._figure import Figure
from ._functions import Own
from ._keywords import is_array, items_of, scalar_of
from ._numbers import PathLike
from ._record import Record
from ._watcher import Watcher


class Report(Record):
    """The results in a folder: `rows` for `compare`, and `threshold`, `rip`, `attack`, `precision` and `binary`."""

    rows: list[dict[str, Any]]
    files: list[str]
    missing_trials: int

    _folder: Path
    _shown = ("files", "missing_trials")

    def figures(self) -> dict[str, Figure]:
        """The report's figures, by the names of their files."""
        return {name: Figure((self._folder / name).read_text("utf-8")) for name in self.files if name.endswith(".svg")}


def _report(facts: Mapping[str, Any], folder: PathLike) -> Report:
    found = Report(facts)
    found._folder = Path(folder).absolute()
    return found


class _Objects:
    """The codes and functions inside a plan. The library gets its tables with names in their place."""

    def __init__(self) -> None:
        self.codes: list[tuple[str, _native.Code, str | None]] = []
        self.functions: dict[str, list[Any]] = {"decoder": [], "channel": []}

    def plain(self, value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: self.plain(item) for key, item in self._named(dict(value)).items() if item is not None}
        if isinstance(value, Code):
            self.codes.append((f"code {len(self.codes)}", native_code(value), value.label))
            return self.codes[-1][0]
        if isinstance(value, Iterable) and not isinstance(value, str):
            return [self.plain(item) for item in items_of(value)]
        return scalar_of("plan", value)

    def _named(self, table: dict[str, Any]) -> dict[str, Any]:
        codes = [Code(**{key: table.pop(key)}) for key in OWN_CODES if is_array(table.get(key))]
        codes += [code for key in ("family", "code") if table.get(key) is not None for code in items_of(table.pop(key))]
        lengths = {code.n if isinstance(code, Code) else None for code in codes}
        if len(lengths) == 1:
            table.setdefault("n", lengths.pop())
        for key, functions in self.functions.items():
            if table.get(key) is not None:
                given = items_of(table[key])
                functions.extend(given)
                table[key] = (named_decoders(given) if key == "decoder" else named_channels(given, Word._of))[0]
        return table | {"family": codes or None}


def _split(plan: Mapping[str, Any]) -> dict[str, Any]:
    """A table whose families include a function of `n` becomes several tables of one name."""

    def tables_of(kind: str, number: int, table: Any) -> list[Any]:
        families = items_of(table.get("family")) if isinstance(table, Mapping) else []
        if not any(map(callable, families)):
            return [table]
        named = {"name": f"{kind}-{number}"} | dict(table)
        return [given | {"family": code} for one in families for code, given in at_each_length(one, named)]

    def split(kind: str, tables: Any) -> Any:
        parts = [tables_of(kind, number, table) for number, table in enumerate(items_of(tables), 1)]
        is_whole = all(part[0] is table for part, table in zip(parts, items_of(tables), strict=True))
        return tables if is_whole else [table for part in parts for table in part]

    return {kind: split(kind, tables) for kind, tables in plan.items()}


def run(
    plan: PathLike | Mapping[str, Any],
    out: PathLike,
    *,
    decoders: Decoders | None = None,
    channels: Channels | None = None,
    shard: str | None = None,
    no_title: bool = False,
    threads: int | None = None,
    progress: bool = True,
) -> Report:
    """Run a plan's trials that the folder `out` lacks, and write its report.

    The plan is a TOML file, or a dict such as `{"trials": 50, "compare": [{"family": "chaos", "n": 64, "rate": 0.1}]}`.
    With `decoders={"mine": function}` it may say `decoder = "mine"`, and `channels` does the same for `channel`.
    A dict may hold the functions themselves, a `Code` as its `family`, or an array as its `generator`.
    The folder knows a function by its name, and takes no new trials of it if it has changed.
    `shard="2/8"` runs only that share. After Ctrl-C, the same call resumes.
    """
    objects = _Objects()
    tables = objects.plain(_split(plan)) if isinstance(plan, Mapping) else os.fspath(plan)
    for key, given in (("decoder", decoders), ("channel", channels)):
        objects.functions[key].extend([] if given is None else items_of(given))
    decoding = named_decoders(objects.functions["decoder"])[1]
    own = Own(decoding, named_channels(objects.functions["channel"], Word._of)[1], objects.codes)
    return _report(_native.run(tables, own, out, shard, not no_title, Watcher(threads, progress)), out)


def report(folder: PathLike, *, pack: PathLike | None = None, no_title: bool = False) -> Report:
    """Turn a folder of results into tables, CSV files and figures. `pack` is a folder for a compact copy."""
    return _report(_native.report(folder, pack, not no_title, Watcher()), folder)
