"""Isometry constants, attacks, distance and precision.

Each function takes a `Code`, or a family's name with `n` and its options as keywords.
"""

import json
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeAlias, TypeVar

from . import _native
from ._channels import named_channels
from ._codes import Code, Word, code_and_keywords, native_code
from ._decoders import named_decoders
from ._figure import Figure
from ._functions import Own
from ._keywords import items_of, request_of
from ._numbers import PathLike, fraction_of, integer_of
from ._record import Record
from ._watcher import Watcher

Families: TypeAlias = str | Code | Iterable[str | Code]
T = TypeVar("T", bound="Table")


def request_about(code: Code | str | None, keywords: dict[str, Any]) -> _native.Request:
    """A `Code` brings its length and its label, unless the keywords say otherwise."""
    given, rest = code_and_keywords(code, keywords)
    if given is None:
        return request_of(rest)
    native = native_code(given)
    length = given.n if rest.get("n") is None else rest["n"]
    return request_of({"label": given.label} | rest | {"n": length}, native)


def with_functions(keywords: dict[str, Any]) -> tuple[dict[str, Any], Own]:
    """The keywords with names in place of functions, and those functions."""
    decoder, decoders = named_decoders(keywords.get("decoder"))
    channel, channels = named_channels(keywords.get("channel"), Word._of)
    return keywords | {"decoder": decoder, "channel": channel}, Own(decoders, channels)


def table_of(
    experiment: str, family: Any, keywords: dict[str, Any], output: Any, no_title: bool, watcher: Watcher
) -> tuple[dict[str, Any], str, Figure]:
    """Run an experiment on one family or several, and return its command's object, text and figure."""
    keywords, own = with_functions(keywords)
    families = items_of(keywords.pop("code") if family is None and "code" in keywords else family)
    if all(isinstance(one, str) for one in families):
        requests = [request_about(None, keywords | {"family": families})]
    else:
        requests = [request_about(one, keywords) for one in families]
    facts, text, svg = _native.table(experiment, requests, own, items_of(output), not no_title, watcher)
    return facts, text, Figure(svg)


class Table(Record):
    """The result of an experiment, with a dict in `rows` for each line of its table."""

    rows: list[dict[str, Any]]

    _figure: Figure

    @classmethod
    def _of(cls: type[T], facts: dict[str, Any], _text: str, figure: Figure) -> T:
        table = cls(facts)
        table._figure = figure
        return table

    def figure(self) -> Figure:
        """The figure that `output` would draw."""
        return self._figure


class Isometry(Table):
    """Proved bounds on a restricted isometry constant, for the last length and size. `rows` has them all."""

    size: int
    lower_bound: float
    upper_bound: float
    exact: bool
    witness: Record

    _shown = ("n", "size", "supports", "lower_bound", "upper_bound", "exact", "witness")
    _again: tuple[Any, dict[str, Any]]

    @property
    def samples(self) -> list[dict[str, Any]]:
        """Every sampled support, as `pandas.DataFrame` takes it. They are drawn again, from the same seed."""
        code, keywords = self._again
        with TemporaryDirectory() as folder:
            path = Path(folder, "samples.json")
            rip(code, **keywords | {"samples": path}, progress=False)
            return list(json.loads(path.read_text(encoding="utf-8")))


def rip(
    code: Families | None = None,
    size: int | Iterable[int] | None = None,
    *,
    supports: str | None = None,
    method: str | None = None,
    output: PathLike | Iterable[PathLike] = (),
    no_title: bool = False,
    threads: int | None = None,
    progress: bool = True,
    **keywords: Any,
) -> Isometry:
    """Bound the restricted isometry constant of `[I | -B]` over supports of `size` columns.

    `system="message"` measures `[A | -I]` instead, and the code and `n` may be lists.
    `supports`, `method`, `columns`, `trials`, `seed` and `samples` are as in `treecode rip`.
    """
    keywords |= {"size": size, "supports": supports, "method": method}
    found = Isometry._of(*table_of("rip", code, keywords, output, no_title, Watcher(threads, progress)))
    found._again = code, keywords
    return found


def summary(
    code: Families | None = None,
    n: int | Iterable[int] | None = None,
    *,
    output: PathLike | Iterable[PathLike] = (),
    no_title: bool = False,
    threads: int | None = None,
    progress: bool = True,
    **keywords: Any,
) -> Table:
    """For each family and length, a row with the `coherence`, `log10_condition` and `log10_largest_entry` of `B`."""
    return Table._of(*table_of("summary", code, keywords | {"n": n}, output, no_title, Watcher(threads, progress)))


class Attack(Record):
    """If `confirmed`, errors at `positions` defeat l1: an upper bound. `proved_radius` is a lower bound."""

    target: int
    positions: list[int]
    confirmed: bool
    prefix_only: bool
    """Whether the proof shows only that some symbol up to `target` is wrong."""
    proved_radius: int
    largest_error: int

    _word: Word
    _shown = ("target", "positions", "confirmed", "largest_error", "within", "proved_radius")
    _converters = {"largest_error": integer_of}

    @property
    def word(self) -> Word:
        """The damaged word of the zero message."""
        return self._word


def attack(
    code: Code | str | None = None,
    target: int | str | None = None,
    *,
    within: str | None = None,
    effort: float | None = None,
    threads: int | None = None,
    progress: bool = True,
    **keywords: Any,
) -> Attack:
    """Find few errors that make l1 misread the symbol `target`, or the "weakest", and prove a number that never do.

    `within="head"` keeps them in the first half. `weights`, `method`, `search_seconds` and `proof_seconds` are as
    in `treecode attack`.
    """
    request = request_about(code, {"target": target, "within": within, "effort": effort} | keywords)
    facts, word = _native.attack(request, Watcher(threads, progress))
    found = Attack(facts)
    found._word = Word._of(word)
    return found


class Distance(Record):
    """The distance of a short code, and its smallest admissible minor."""

    distance: int
    relative_distance: Fraction
    all_minors_nonzero: bool

    _converters = {"relative_distance": fraction_of, "rounded": lambda facts: Distance(facts)}


def distance(
    code: Code | str | None = None,
    *,
    bits: int | None = None,
    threads: int | None = None,
    progress: bool = True,
    **keywords: Any,
) -> Distance:
    """Enumerate a code of at most 13 positions, and with `bits` also its matrix rounded to that many."""
    request = request_about(code, {"bits": bits, "label": None} | keywords)
    return Distance(_native.distance(request, Watcher(threads, progress)))


class Precision(Table):
    """The measured bits that still decode, for the first row. `rows` has them all."""

    axis: str
    bits: int | None


def precision(
    code: Families | None = None,
    *,
    vary: str | Iterable[str] | None = None,
    output: PathLike | Iterable[PathLike] = (),
    no_title: bool = False,
    threads: int | None = None,
    progress: bool = True,
    **keywords: Any,
) -> Precision:
    """Measure how few bits still decode, in the "symbols", the "matrix", the "arithmetic" or for the "window" decoder.

    The words, the channel and the decoders are chosen by the keywords of `compare`.
    """
    keywords |= {"vary": vary}
    return Precision._of(*table_of("precision", code, keywords, output, no_title, Watcher(threads, progress)))
