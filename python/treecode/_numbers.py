"""Python's numbers and arrays as the library reads them, and back."""

import io
import json
import math
import numbers
import os
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native

PathLike: TypeAlias = str | os.PathLike[str]
Numbers: TypeAlias = ArrayLike | Iterable[Any]
ERASED = "?"
EXACT_IN_DOUBLES = 2**53


def text_of(number: Any) -> str:
    """Every digit of a number of any type. Integers go through Decimal, since `str` stops at 4,300 digits."""
    if number is None or number is np.ma.masked:
        return ERASED
    if isinstance(number, numbers.Integral | np.bool_):
        return format(Decimal(int(number)), "f")
    if isinstance(number, Fraction):
        return f"{text_of(number.numerator)}/{text_of(number.denominator)}"
    if isinstance(number, np.float16 | np.float32):
        return repr(float(number))
    if isinstance(number, complex | np.complexfloating) or hasattr(number, "_mpc_"):
        return f"({text_of(number.real)},{text_of(number.imag)})"
    if isinstance(number, numbers.Number):
        return str(number)
    raise TypeError(f"{number!r:.60} is not a number")


def fraction_of(text: str) -> Fraction:
    top, _, bottom = text.partition("/")
    return Fraction(Decimal(top)) / Fraction(Decimal(bottom or 1))


def integer_of(text: str) -> int:
    return int(text) if len(text) < 600 else int(Decimal(text))


def _array(name: str, values: Numbers) -> NDArray[Any]:
    if isinstance(values, bytes | bytearray):
        return np.frombuffer(values, np.uint8)
    if isinstance(values, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(values), np.array(None), values.data.astype(object))
    if hasattr(values, "toarray"):
        values = values.toarray()
    elif isinstance(values, Iterator):
        values = list(values)
    # Among floats or past 63 bits, numpy would round a list's integers.
    array = np.asarray(values) if hasattr(values, "__array__") else np.array(values, dtype=object)
    if array.dtype.kind not in "biufcO" or array.ndim == 0:
        raise TypeError(f"{name} must be an array or a list of numbers, and not {values!r:.60}")
    if array.size == 0:
        raise ValueError(f"{name} is empty")
    return array


def _as_stored(array: NDArray[Any]) -> NDArray[Any] | None:
    """The array in a type that the library's `.npy` reader takes, if one holds it exactly."""
    if array.dtype.kind in "biu":
        return array
    wide = np.complex128 if array.dtype.kind == "c" else np.float64
    return array.astype(wide) if np.can_cast(array.dtype, wide) else None


def source_of(label: str, dimensions: int = 1, **named: Numbers) -> _native.Source:
    """Arrays as the contents of a file, so that they mean just what they would mean to the command."""
    arrays = {name: _array(name, values) for name, values in named.items()}
    for name, array in arrays.items():
        if sum(size > 1 for size in array.shape) > dimensions:
            raise ValueError(f"{name} has the shape {array.shape}, where {dimensions} dimension(s) are expected")
    stored: dict[str, Any] = {name: _as_stored(array) for name, array in arrays.items()}
    if any(array is None for array in stored.values()):
        texts = {
            name: np.reshape([text_of(entry) for entry in array.flat], array.shape).tolist()
            for name, array in arrays.items()
        }
        return _native.Source(label, json.dumps(texts).encode())
    contents = io.BytesIO()
    np.savez(contents, **stored)
    return _native.Source(label, contents.getvalue())


def exact_array(cells: Sequence[str]) -> NDArray[Any]:
    """In the first of int64, float64 and Python's own numbers that rounds no integer. An erasure is NaN."""
    if any(cell.endswith("j") for cell in cells):
        return np.array([complex(cell.replace(ERASED, "nan")) for cell in cells])
    is_whole = [cell.lstrip("-").isdigit() for cell in cells]
    values = [integer_of(cell) if whole else float_of(cell) for cell, whole in zip(cells, is_whole, strict=True)]
    largest = max((abs(value) for value in values if isinstance(value, int)), default=0)
    if all(is_whole):
        return np.array(values, np.int64 if largest < 2**63 else object)
    return np.array(values, np.float64 if largest < EXACT_IN_DOUBLES else object)


def float_of(cell: str) -> float:
    if "/" in cell:
        return float(fraction_of(cell))
    return math.nan if cell == ERASED else float(cell)
