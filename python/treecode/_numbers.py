"""Python's numbers and arrays as the library reads them, and back."""

import math
import numbers
import os
from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native

PathLike: TypeAlias = str | os.PathLike[str]
Numbers: TypeAlias = ArrayLike | Iterable[Any]
Symbol: TypeAlias = int | float | Fraction | None
ERASED = "?"
EXACT_IN_SINGLES = 2**24
EXACT_IN_HALVES = 2**11
EXACT_IN_BFLOATS = 2**8


def text_of(number: Any) -> str:
    """Every digit of a number of any type. Integers go through Decimal, since `str` stops at 4,300 digits."""
    if number is None or number is np.ma.masked or type(number).__name__ == "NAType":
        return ERASED
    if isinstance(number, numbers.Integral | np.bool_):
        return format(Decimal(int(number)), "f")
    if isinstance(number, Fraction):
        return f"{text_of(number.numerator)}/{text_of(number.denominator)}"
    if isinstance(number, np.float32) and EXACT_IN_SINGLES <= abs(number) < math.inf:
        # Julia's spelling, which tells the reader that it is a single.
        return f"{float(number):.16e}".replace("e", "f")
    if isinstance(number, float | np.float16 | np.float32):
        return repr(float(number))
    if isinstance(number, np.floating):
        return np.format_float_scientific(number)
    if isinstance(number, complex | np.complexfloating) or hasattr(number, "_mpc_"):
        return f"({text_of(number.real)},{text_of(number.imag)})"
    if isinstance(number, numbers.Number):
        return str(number)
    raise TypeError(f"{number!r:.60} is not a number")


def cell_of(number: Any) -> int | float | complex | str:
    """The number as one of Python's own if that holds it exactly, and else as text."""
    if isinstance(number, int | float | complex):
        return number
    return int(number) if isinstance(number, np.integer) else text_of(number)


def fraction_of(text: str) -> Fraction:
    top, _, bottom = text.partition("/")
    return Fraction(Decimal(top)) / Fraction(Decimal(bottom or 1))


def symbol_of(number: Any) -> Symbol:
    if isinstance(number, int | float | Fraction):
        return number
    if isinstance(number, numbers.Integral | np.bool_):
        return int(number)
    if isinstance(number, np.float16 | np.float32):
        return float(number)
    text = text_of(number)
    return None if text == ERASED or text.lower().lstrip("+-").startswith(("nan", "inf")) else fraction_of(text)


def integer_of(digits: str | int) -> int:
    return int(digits) if isinstance(digits, int) or len(digits) < 600 else int(Decimal(digits))


def is_table(values: object) -> bool:
    """Whether it is a DataFrame, a Series or another of pandas' arrays."""
    return hasattr(values, "to_numpy") and hasattr(values, "isna")


def values_of(table: Any) -> NDArray[Any]:
    """pandas would turn nullable or mixed columns into doubles."""
    types = set(table.dtypes) if table.ndim == 2 else {table.dtype}
    is_plain = len(types) == 1 and isinstance(types.pop(), np.dtype)
    return np.asarray(table if is_plain else table.astype(object))


def array_of(name: str, values: Numbers) -> NDArray[Any]:
    if isinstance(values, bytes | bytearray):
        return np.frombuffer(values, np.uint8)
    if isinstance(values, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(values), np.array(None), values.data.astype(object))
    if is_table(values):
        values = values_of(values)
    elif hasattr(values, "toarray"):
        values = values.toarray()
    elif isinstance(values, Iterator):
        values = list(values)
    # Among floats or past 63 bits, numpy would round a list's integers.
    array = np.asarray(values) if hasattr(values, "__array__") else np.array(values, dtype=object)
    if array.dtype.name == "bfloat16":
        array = array.astype(np.float32)
        _require_uncut(array, EXACT_IN_BFLOATS)
    if array.dtype.kind not in "biufcO" or array.ndim == 0:
        raise TypeError(f"{name} must be an array or a list of numbers, and not {values!r:.60}")
    if array.size == 0:
        raise ValueError(f"{name} is empty")
    return array


def _require_uncut(array: NDArray[Any], exact_below: int) -> None:
    large = np.flatnonzero(np.isfinite(array) & (np.abs(array) >= exact_below))
    if large.size:
        raise ValueError(
            f"entry [{large[0]}]: {array.flat[large[0]]} is not exact: half precision has cut this integer's digits; "
            "give a wider type"
        )


def _entries(array: NDArray[Any]) -> tuple[str, bytes | list[int | float | complex | str]]:
    """In the machine type that holds the array exactly, if there is one."""
    if array.dtype.kind == "c" and array.dtype.itemsize == 8 and not array.imag.any():
        array = array.real
    if array.dtype.kind == "f" and array.dtype.itemsize == 2:
        _require_uncut(array, EXACT_IN_HALVES)
    # By its size, since a big-endian single does not equal `np.float32`.
    wide = {"f": np.float32 if array.dtype.itemsize == 4 else np.float64, "c": np.complex128}
    dtype = np.dtype(wide.get(array.dtype.kind, np.int64))
    if np.can_cast(array.dtype, dtype):
        return dtype.name, array.astype(dtype, copy=False).tobytes()
    return "object", [cell_of(entry) for entry in array.flat]


def source_of(label: str, dimensions: int = 1, **named: Numbers) -> _native.Source:
    """Arrays for the library's readers, so that they mean just what their file would mean to the command."""
    arrays = {name: array_of(name, values) for name, values in named.items()}
    for name, array in arrays.items():
        if sum(size > 1 for size in array.shape) > dimensions:
            raise ValueError(f"{name} has the shape {array.shape}, where {dimensions} dimension(s) are expected")
    return _native.Source.arrays(label, [(name, array.shape, *_entries(array)) for name, array in arrays.items()])


def from_native(dtype: str, entries: bytearray | list[Any]) -> NDArray[Any]:
    return np.array(entries, object) if isinstance(entries, list) else np.frombuffer(entries, dtype)


def float_of(cell: str) -> float:
    if "/" in cell:
        return float(fraction_of(cell))
    return math.nan if cell == ERASED else float(cell)
