"""Decoding a whole word."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, ClassVar

from . import _native
from ._codes import Word, native_word
from ._decoders import Decoders, named_decoders, symbols_of
from ._figure import Figure
from ._functions import Own
from ._keywords import request_of
from ._numbers import Numbers, PathLike, float_of, fraction_of, integer_of
from ._record import Record
from ._watcher import Watcher


def _exact(entries: list[Any]) -> list[Any]:
    return [tuple(map(fraction_of, entry)) if isinstance(entry, list) else fraction_of(entry) for entry in entries]


class Verdict(Record):
    """A message, held against a word."""

    message: list[Any]
    """Python's integers, or floats for a real message; `None` where a symbol is undetermined."""
    trusted_prefix: int
    """How many leading symbols can be trusted. The rest are guesses."""
    basis: str | None
    """Whether that is proved, or only evidence at the word's precision."""
    confirmed_prefix: int
    """Weaker: how many are no coincidence, and for which no rival with as many positions was found."""
    positions_agreeing: int
    """How many positions agree with the whole message. That speaks for a guess, and proves nothing."""
    z_errors: list[int]
    a_errors: list[int]
    z_erasures: list[int]
    a_erasures: list[int]

    _shown: ClassVar[tuple[str, ...]] = ("trusted_prefix", "basis", "confirmed_prefix", "z_errors", "a_errors")

    def __init__(self, facts: Mapping[str, Any]) -> None:
        super().__init__(facts)
        symbol = float_of if "error_threshold" in facts else integer_of
        for key in ("message", "judged_message"):
            if isinstance(next((text for text in facts.get(key) or () if text is not None), None), str):
                self.__dict__[key] = [None if text is None else symbol(text) for text in facts[key]]


class Run(Verdict):
    """One decoder's answer. An l1 run also has its `status` and the proved bounds on its optimum.

    With `certificate=True` it has `minimiser`, `dual` and `weights` too, as Fractions and pairs `(re, im)` of them.
    """

    decoder: str
    seconds: float
    status: str
    lower_bound: Fraction
    objective: Fraction

    _shown = ("decoder", "status", "trusted_prefix", "basis")
    _converters = {
        "lower_bound": fraction_of,
        "objective": fraction_of,
        "minimiser": _exact,
        "dual": _exact,
        "slack": _exact,
        "weights": lambda halves: Record({half: _exact(weights) for half, weights in halves.items()}),
    }


class Answer(Verdict):
    """The verdict of the best run, and all the `runs`."""

    decoder: str
    n: int
    runs: list[Run]
    notes: list[str]
    """What was assumed, and why a decoder was left out."""
    figure: Figure
    """With `figure=True`: the damage, the corrections, the trusted prefix and the dual vector."""

    _shown = ("n", "trusted_prefix", "basis", "confirmed_prefix", "message", "z_errors", "a_errors", "runs", "notes")
    _converters = {"runs": lambda runs: [Run(run) for run in runs], "figure": Figure}


def decode(
    word: Word,
    decoder: Decoders | None = None,
    *,
    weights: str | PathLike | Numbers | None = None,
    stop: str | None = None,
    certificate: bool = False,
    figure: bool = False,
    real: bool = False,
    noise: float | None = None,
    threads: int | None = None,
    progress: bool = True,
    **keywords: Any,
) -> Answer:
    """Decode a word, and say how much of the message can be trusted.

    `decoder` is "l1", "window", "log-sum", "lattice", "polynomial", "rounded-window", "both" or "all". By default the
    quick ones run first, and slow ones only while nothing fits. It may also be your own function from a `Word` to a
    message, a dict of names to such functions, or a list of any of these. `norm` is "entries" or "positions".
    `weights` is "unit", "balanced", "column", "geometric:R", a file or an array. `stop="optimum"` solves l1 to a
    certified optimum, and `noise` is the radius of stable recovery. The other flags of `treecode decode`, such as
    `solver`, `reweight` and `export`, are keywords too. A failure to decode raises nothing: `trusted_prefix` is 0.
    """
    native = native_word(word)
    names, own = named_decoders(decoder)
    named = {
        "decoder": names,
        "weights": weights,
        "stop": stop,
        "certificate": certificate,
        "figure": figure,
        "real": real,
        "noise": noise,
    }
    return Answer(
        _native.decode(native, word.notes, request_of(named | keywords), Own(own), Watcher(threads, progress))
    )


def judge(word: Word, message: Numbers, *, threads: int | None = None, progress: bool = True) -> Verdict:
    """Say how much of any message can be trusted or confirmed, by the rules that every decoder's answer meets.

    Real numbers are rounded, and `None` or NaN leaves a symbol open.
    """
    native = native_word(word)
    return Verdict(_native.judge(native, symbols_of("the message", message, len(word)), Watcher(threads, progress)))
