"""Encoding and decoding one position at a time."""

import operator
import warnings
from typing import Any, NamedTuple

from . import _native
from ._analysis import request_about, with_functions
from ._codes import Code
from ._errors import TreecodeWarning
from ._numbers import cell_of
from ._watcher import Watcher


class Position(NamedTuple):
    """One position of a stream. `a_mod` is the exact image of a rounded `a`; `_replace` makes a damaged copy."""

    z: Any
    a: Any
    a_mod: int | None = None


class Estimate(NamedTuple):
    """When position `at` had come, symbol `i` was taken to be `z`. The last estimate of each symbol stands."""

    at: int
    i: int
    z: int | None


class _Replayed:
    """An end of a stream. It is pickled as its settings and its calls, which are made again when it is opened."""

    def _open(self, code: Code | str | None, keywords: dict[str, Any]) -> Any:
        return _native.StreamEncoder(request_about(code, keywords), Watcher())

    def __init__(self, code: Code | str | None, keywords: dict[str, Any]) -> None:
        self._settings = code, keywords
        self._calls: list[tuple[Any, ...]] = []
        self._native: Any = self._open(code, keywords)

    def _call(self, *cells: Any) -> Any:
        """Push a position's cells; without any, finish."""
        result = self._native.push(*cells) if cells else self._native.finish()
        self._calls.append(cells)
        return result

    def __getstate__(self) -> tuple[Any, ...]:
        return *self._settings, list(self._calls)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        code, keywords, calls = state
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", TreecodeWarning)
            _Replayed.__init__(self, code, keywords)
            for cells in calls:
                self._call(*cells)


class StreamEncoder(_Replayed):
    """An encoder whose message has no known end. `code` is a `Code`, or a family's name with its options."""

    def __init__(self, code: Code | str | None = None, *, bits: int | None = None, **keywords: Any) -> None:
        super().__init__(code, {"bits": bits} | keywords)

    def push(self, symbol: int) -> Position:
        """Append a symbol, and return its position."""
        return Position(*self._call(cell_of(symbol)))


class StreamDecoder(_Replayed):
    """A decoder that gives symbol `i` when position `i + delay` has come, and revises it if later ones prove it wrong.

    `window`, `bits`, `decoder` and `weights` are as in `treecode decode --stream`. A decoder may be your own
    function. It gets the open positions as a word of the block `A[s:, s:]`, with the settled symbols subtracted.
    """

    def _open(self, code: Code | str | None, keywords: dict[str, Any]) -> Any:
        named, own = with_functions(keywords)
        return _native.StreamDecoder(request_about(code, named), Watcher(), own)

    def __init__(self, code: Code | str | None = None, delay: int | None = None, **keywords: Any) -> None:
        super().__init__(code, {"delay": delay} | keywords)

    def push(self, z: Any, a: Any = None, a_mod: int | None = None) -> list[Estimate]:
        """Take the next position, as a `Position` or as its entries. NaN or `None` is an erasure."""
        if isinstance(z, Position):
            z, a, a_mod = z
        if a_mod is not None and not 0 <= operator.index(a_mod) < 2**64:
            raise ValueError("a_mod is no residue of 64 bits")
        return [Estimate(*line) for line in self._call(cell_of(z), cell_of(a), a_mod)]

    def finish(self) -> list[Estimate]:
        """End the stream, and return the estimates that were not yet due."""
        return [Estimate(*line) for line in self._call()]

    @property
    def received(self) -> int:
        """The number of positions that have come."""
        return int(self._native.status()[0])

    @property
    def confirmed_prefix(self) -> int:
        """The confirmed prefix of the estimates, as `judge` would give it."""
        return int(self._native.prefixes()[1])

    @property
    def counted_prefix(self) -> int:
        """Their trusted prefix. After each `push`, the first of these two takes time linear in the length."""
        return int(self._native.prefixes()[0])

    @property
    def is_derailed(self) -> bool:
        """Whether nothing in the window fits, so that later symbols are only as received."""
        return bool(self._native.status()[1])
