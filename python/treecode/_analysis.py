"""Isometry constants, attacks, distance and precision.

Each function takes a `Code`, or a family's name with `n` and its options as keywords.
"""

import json
from collections.abc import Callable, Iterable
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeAlias, TypeVar

from . import _native
from ._channels import named_channels
from ._codes import Code, Word, code_and_keywords, native_code
from ._decoders import Decoders, named_decoders
from ._figure import Figure
from ._functions import Own
from ._keywords import items_of, request_of
from ._numbers import PathLike, fraction_of, integer_of
from ._record import Record
from ._watcher import Watcher

Family: TypeAlias = str | Code | Callable[[int], Code]
Families: TypeAlias = Family | Iterable[Family]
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


def at_each_length(family: Any, keywords: dict[str, Any]) -> list[tuple[Any, dict[str, Any]]]:
    """A family with its keywords; for a function of `n`, its code at each length, under one label."""
    if not callable(family):
        return [(family, keywords)]
    name = getattr(family, "__name__", "function").strip("<>")
    if keywords.get("n") is None:
        raise ValueError(f"the family `{name}` is a function of n, so give n")
    codes = [(n, family(n)) for n in request_of({"n": keywords["n"]}).lengths()]
    for n, code in codes:
        if not isinstance(code, Code):
            raise TypeError(f"the family `{name}` must return a Code, and at n = {n} gave {code!r:.60}")
    label = keywords.get("label") or codes[0][1].label or name
    return [(code, keywords | {"n": n, "label": label, "varies_with_n": True}) for n, code in codes]


def table_of(
    experiment: str, family: Any, keywords: dict[str, Any], output: Any, no_title: bool, watcher: Watcher
) -> tuple[dict[str, Any], str, Figure]:
    """Run an experiment on one family or several, and return its command's object, text and figure."""
    keywords = dict(keywords)
    for key in ("code", "family"):
        family = keywords.pop(key, None) if family is None else family
    families = items_of(family)
    keywords, own = with_functions(keywords)
    if all(isinstance(one, str) for one in families):
        requests = [request_about(None, keywords | {"family": families})]
    else:
        requests = [request_about(code, given) for one in families for code, given in at_each_length(one, keywords)]
    facts, text, svg, attacked = _native.table(experiment, requests, own, items_of(output), not no_title, watcher)
    if attacked is not None:
        facts |= {"_word": Word._of(attacked[0]), "sent": attacked[1]}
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
            again: dict[str, Any] = keywords | {"samples": path}
            rip(code, **again, progress=False)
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


class Attack(Table):
    """The first row of an attack. If `confirmed`, errors at `positions` defeat the decoder: an upper bound."""

    errors: int | None
    positions: list[int]
    confirmed: bool
    guaranteed: int | None
    """So many errors, anywhere in the word, are proved to spare the first half."""
    sent: list[int]
    """The message of `word`."""

    _word: Word
    _shown = ("decoder", "target", "errors", "positions", "confirmed", "guaranteed", "largest_error", "proved_radius")
    _converters = {"largest_error": integer_of}

    @property
    def word(self) -> Word:
        """The damaged word."""
        return self._word


def attack(
    code: Families | None = None,
    target: int | str | None = None,
    *,
    decoder: Decoders | None = None,
    within: str | None = None,
    effort: float | None = None,
    output: PathLike | Iterable[PathLike] = (),
    no_title: bool = False,
    threads: int | None = None,
    progress: bool = True,
    **keywords: Any,
) -> Attack:
    """Find few chosen errors that make each `decoder` get the first half wrong, for each family and length `n`.

    A decoder may be "plain", or your own function. `decodes`, `alphabet`, `bits` and `binary` are as in the command.
    With no decoder, it attacks the optimum of l1 at the symbol `target`, or the "weakest", with a certificate.
    The result then has `proved_radius`, for errors in the first half, and `within="head"` keeps the attack there too.
    """
    keywords |= {"decoder": decoder, "target": target, "within": within, "effort": effort}
    return Attack._of(*table_of("attack", code, keywords, output, no_title, Watcher(threads, progress)))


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
