"""Codes and their words."""

from __future__ import annotations

import os
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from operator import index
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._channels import Channel, named_channels
from ._figure import Figure
from ._functions import Own
from ._keywords import request_of
from ._numbers import Numbers, PathLike, from_native, source_of
from ._operator import Operator
from ._watcher import Watcher

OWN_CODES = ("generator", "matrix", "toeplitz", "nodes")
# Past this length, binomial coefficients overflow doubles.
DOUBLES_OVERFLOW_FROM = 1000


class Code:
    """A tree code of one length: the message `z` has the codeword `(z, a)`, with `z = B a`.

    Name a family and its options, as in `Code("sunflower", 256, theta="golden")`, or give one of `generator`
    (a lower-triangular `A`, with `a = A @ z`), `matrix` (its inverse `B`), `toeplitz` (the first column of `A`) and
    `nodes`, as an array or a file. `label` is its name in tables and legends.
    Tables are built on first use, so keep one `Code` for many words.
    """

    family: str
    n: int
    options: dict[str, str]
    """The family's options, with every default filled in."""
    label: str | None = None
    is_integral: bool
    is_real: bool
    distance_warning: str | None
    """Why no theorem gives this code its distance; `None` when one does."""

    def __init__(
        self,
        family: str | None = None,
        n: int | None = None,
        *,
        generator: Numbers | PathLike | None = None,
        matrix: Numbers | PathLike | None = None,
        toeplitz: Numbers | PathLike | None = None,
        nodes: Numbers | PathLike | None = None,
        label: str | None = None,
        **options: Any,
    ) -> None:
        if not isinstance(family, str | None):
            raise TypeError("the family is a name; give an array as generator=, matrix=, toeplitz= or nodes=")
        arrays = zip(OWN_CODES, (generator, matrix, toeplitz, nodes), strict=True)
        given = [(key, value) for key, value in arrays if value is not None]
        if len(given) + (family is not None) > 1:
            raise ValueError("more than one of family, generator, matrix, toeplitz and nodes is given; choose one")
        own = next(((key, _own_source(key, value)) for key, value in given), None)
        self._adopt(_native.Code(request_of({"family": family, "n": n, **options}), own, Watcher()))
        self.label = label

    def _adopt(self, native: _native.Code) -> Code:
        self._native = native
        self.__dict__.update(native.facts())
        return self

    def encode(
        self,
        message: Numbers | None = None,
        *,
        bits: int = 64,
        real: bool = False,
        seed: int = 0,
        alphabet: int | None = None,
        number_format: str | None = None,
        puncture: int | None = None,
        threads: int | None = None,
        progress: bool = True,
    ) -> Word:
        """The codeword of `n` integers of any size, of bytes, or with `real` of real numbers.

        Each part of `a` is right to `bits` fractional bits. Without a message, `seed` picks a random one.
        With `alphabet`, the symbols are below that number, and the word records it. `number_format` sends `a` as
        "f32", "f16" or "bf16" in place of `bits`, and `puncture=K` sends only every `K`-th `a`.
        """
        source = None if message is None else source_of("the message", message=message)
        sending = {"bits": bits, "number_format": number_format, "puncture": puncture}
        request = request_of(sending | {"real": real, "seed": seed, "alphabet": alphabet})
        return Word._of(_native.Word.encode(self._native, source, request, Watcher(threads, progress)))

    def matrix(self, inverse: bool = False, system: bool = False, digits: int | None = None) -> NDArray[Any]:
        """`B`, its inverse or the paper's `[I | -B]`.

        The entries are doubles, or Python's integers where doubles would round an integer.
        With `digits` they are Fractions to that many digits; a complex code's have a last axis `(re, im)`.
        """
        if digits is not None:
            return self._matrix_to_digits(inverse, system, digits)
        if self.is_integral and self.n > DOUBLES_OVERFLOW_FROM:
            return self._matrix_to_digits(inverse, system, 17)
        entries = np.frombuffer(self._native.matrix(inverse, system, Watcher()), np.complex128).reshape(-1, self.n).T
        if self.is_integral and not np.abs(entries).max() < 2**53:
            return self._matrix_to_digits(inverse, system, 17)
        return np.ascontiguousarray(entries.real if self.is_real else entries)

    def _matrix_to_digits(self, inverse: bool, system: bool, digits: int) -> NDArray[Any]:
        if not 1 <= index(digits) < 2**32:
            raise ValueError(f"the number of digits is {digits}, and must be between 1 and 100000")
        parts = self._native.matrix_to_digits(inverse, system, digits, Watcher())
        numbers = [top if self.is_integral else Fraction(top, bottom) for top, bottom in parts]
        entries = np.array(numbers, dtype=object).reshape(self.n, -1, 2)
        return entries[..., 0] if self.is_real else entries

    def operator(self) -> Operator:
        """The inverse matrix `A`, with `a = A @ z`, as a linear operator that uses FFT products where it can."""
        return Operator(self._native, self.n, self.is_real)

    def figure(self, inverse: bool = False, system: bool = False) -> Figure:
        """A picture of the matrix: the magnitude and the phase of each entry."""
        return Figure(self._native.picture(inverse, system, Watcher()))

    def __len__(self) -> int:
        return self.n

    def __getstate__(self) -> tuple[Any, ...]:
        return self._native.state(), self.n, *([] if self.label is None else [self.label])

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._adopt(_native.Code.from_state(state[0], state[1], Watcher()))
        self.label = state[2] if len(state) > 2 else None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Code) and self.__getstate__()[:2] == other.__getstate__()[:2]

    def __hash__(self) -> int:
        return hash(self.__getstate__()[:2])

    def __repr__(self) -> str:
        options = "".join(f", {key.replace('-', '_')}={value!r}" for key, value in self.options.items())
        label = "" if self.label is None else f", label={self.label!r}"
        return f"Code({self.family!r}, {self.n}{options}{label})"


def _own_source(key: str, value: Numbers | PathLike) -> _native.Source:
    if isinstance(value, str | os.PathLike):
        return _native.Source.file(value)
    return source_of(key, 2 if key in ("generator", "matrix") else 1, **{key: value})


def native_word(word: object) -> _native.Word:
    if not isinstance(word, Word):
        raise TypeError(f"a treecode.Word is expected, and not {word!r:.60}")
    return word._native


def native_code(code: object) -> _native.Code:
    if not isinstance(code, Code):
        raise TypeError(f"a treecode.Code is expected, and not {code!r:.60}")
    return code._native


def code_and_keywords(code: Code | str | None, keywords: dict[str, Any]) -> tuple[Code | None, dict[str, Any]]:
    """A code that is given as a `Code`, as a family's name, or by an array among the keywords."""
    rest = dict(keywords)
    if code is None and isinstance(rest.get("family"), Code):
        code = rest.pop("family")
    if isinstance(code, str):
        if rest.setdefault("family", code) != code:
            raise TypeError("the family is given twice")
        return None, rest
    own = {key: rest.pop(key) for key in OWN_CODES if not isinstance(rest.get(key), str | os.PathLike | None)}
    if code is not None and own:
        raise TypeError("the code is given twice")
    return Code(**own) if own else code, rest


class Word:
    """A codeword, perhaps damaged. It never changes.

    `Word(code, z, a)` makes one from arrays, in which NaN or `None` is an erasure. `bits` states the fractional
    bits to which `a` is right; without it they are inferred, and `notes` says so. Such a word has no exact
    image, so the exact decoders need an integer code. With `real`, large floats are not taken for
    integers that have lost digits.
    """

    notes: list[str]
    """What had to be assumed to read the word."""
    positions: list[int]
    """Those that `corrupt` damaged in making this word. For a channel, those that the rate and the pattern chose."""
    noise_radius: float | None
    """The `noise` that stable recovery needs, if `corrupt` added any."""

    def __init__(
        self,
        code: Code,
        z: Numbers,
        a: Numbers,
        *,
        bits: int | None = None,
        cut_integers: str | None = None,
        real: bool = False,
    ) -> None:
        request = request_of({"bits": bits, "cut_integers": cut_integers, "real": real}, native_code(code))
        self._adopt(*_native.Word.read(source_of("the word", z=z, a=a), request, Watcher(1)))

    def _adopt(self, native: _native.Word, notes: Iterable[str] = ()) -> Word:
        self._native, self.notes, self.positions, self.noise_radius = native, list(notes), [], None
        return self

    @classmethod
    def _of(cls, native: _native.Word, notes: Iterable[str] = ()) -> Word:
        return cls.__new__(cls)._adopt(native, notes)

    @classmethod
    def load(cls, path: PathLike, code: Code | str | None = None, **keywords: Any) -> Word:
        """Read a word from any file that the command reads. `code` names its code, if the file does not."""
        given, rest = code_and_keywords(code, keywords)
        native = None if given is None else native_code(given)
        return cls._of(*_native.Word.read(_native.Source.file(path), request_of(rest, native), Watcher()))

    def save(self, path: PathLike) -> None:
        """Write the word as text, `.json`, `.npz`, `.mat` or `.npy`, by the extension."""
        self._native.save(path, Watcher(1))

    def corrupt(
        self,
        errors: int | None = None,
        *,
        rate: float | None = None,
        at: Iterable[int] | int | None = None,
        pattern: str | None = None,
        part: str | None = None,
        erase: bool = False,
        magnitude: float | str | None = None,
        noise: float | None = None,
        snr: float | None = None,
        noise_part: str | None = None,
        channel: Channel | None = None,
        burst_length: float | None = None,
        alphabet: int | None = None,
        seed: int = 0,
    ) -> Word:
        """A damaged copy: with `errors` errors, with a share `rate` of them, or with errors `at` given positions.

        `channel` is "add", "replace", "splice", "zero", or your own function from `word, rate, rng` to `z, a`.
        `pattern` is "uniform", "head", "burst", "spread" or "markov", and `part` is "z", "a" or "both".
        `noise` (an l2 norm) or `snr` (in decibels) adds Gaussian noise.
        """
        amount = {"errors": errors, "rate": rate, "at": at, "noise": noise, "snr": snr, "seed": seed}
        kind = {"pattern": pattern, "part": part, "erase": erase, "magnitude": magnitude, "noise_part": noise_part}
        names, own = named_channels(channel, Word._of)
        request = request_of(amount | kind | {"channel": names, "burst_length": burst_length, "alphabet": alphabet})
        native, positions, noise_radius = _native.corrupt(self._native, request, Own(channels=own), Watcher())
        word = Word._of(native, self.notes)
        word.positions, word.noise_radius = positions, noise_radius
        return word

    @cached_property
    def code(self) -> Code:
        """The code that the word belongs to."""
        return Code.__new__(Code)._adopt(self._native.code())

    @cached_property
    def _arrays(self) -> tuple[NDArray[Any], NDArray[Any]]:
        return from_native(*self._native.z()), from_native(*self._native.a())

    @property
    def z(self) -> NDArray[Any]:
        """A copy of the symbols: int64, or float64 with NaN for erasures, or Python's integers if those would round."""
        return self._arrays[0].copy()

    @property
    def a(self) -> NDArray[Any]:
        """A copy of the coefficients: exact like `z` for an integer code, and otherwise rounded to doubles."""
        return self._arrays[1].copy()

    @property
    def bits(self) -> int | None:
        """The fractional bits to which every undamaged `a` is right; `None` if they are exact."""
        return self._native.bits()

    @property
    def alphabet(self) -> int | None:
        """The number of symbols that the message was drawn from, if the word records it."""
        return self._native.alphabet()

    def __len__(self) -> int:
        return self.code.n

    def __getstate__(self) -> tuple[str, list[str], list[int], float | None]:
        return self._native.state(), self.notes, self.positions, self.noise_radius

    def __setstate__(self, state: tuple[str, list[str], list[int], float | None]) -> None:
        self._adopt(_native.Word.from_state(state[0], Watcher()), state[1])
        self.positions, self.noise_radius = state[2:]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Word) and self._native.state() == other._native.state()

    def __hash__(self) -> int:
        return hash(self._native.state())

    def __repr__(self) -> str:
        damage = f", damaged at {len(self.positions)} positions" if self.positions else ""
        return f"<treecode.Word of {self.code!r}{damage}>"
