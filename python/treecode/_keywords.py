"""Keywords as the library's settings."""

import json
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from . import _native
from ._numbers import source_of, text_of


def _scalar(key: str, value: object) -> str | bool:
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, np.floating):
        return str(value)
    if isinstance(value, numbers.Number):
        return text_of(value)
    raise TypeError(f"`{key}` takes numbers, strings or booleans, and not {value!r:.60}")


def items_of(value: Any) -> list[Any]:
    """A value that may be one item or several."""
    if isinstance(value, np.ndarray):
        return list(value.flat)
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping) else [value]


def is_array(value: object) -> bool:
    """Whether the value holds numbers, and no names."""
    return value is not None and not any(isinstance(item, str | os.PathLike) for item in items_of(value))


def request_of(keywords: Mapping[str, Any], code: _native.Code | None = None) -> _native.Request:
    """`None` leaves a keyword at its default."""
    table: dict[str, object] = {}
    weights = None
    for key, value in keywords.items():
        if value is None:
            continue
        if key == "weights" and is_array(value):
            weights = source_of("weights", 2, weights=value)
            continue
        items = [_scalar(key, item) for item in items_of(value)]
        if key == "at" and not items:
            table["errors"] = "0"
        else:
            table[key] = ",".join(map(str, items)) if key in ("family", "weights") and items else items
    return _native.Request(json.dumps(table), code, weights)
