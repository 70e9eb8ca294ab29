"""What a user's decoders and channels share: names, and how to tell that one has changed."""

import hashlib
import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from types import CodeType
from typing import Any, NamedTuple

import numpy as np

from . import _native
from ._keywords import items_of

PLAIN = bool | int | float | complex | str | None
MOST_VALUES = 10_000


class Described(NamedTuple):
    name: str
    revision: int
    fingerprint: str | None
    call: Callable[..., Any]
    weak_patterns: Callable[[int], Any] | None


class Own(NamedTuple):
    """The parts that a call's keywords may name. Each code has a name and perhaps a label."""

    decoders: Sequence[Described] = ()
    channels: Sequence[Described] = ()
    codes: Sequence[tuple[str, _native.Code, str | None]] = ()


def _name_of(function: Any) -> str:
    if isinstance(function, partial) and not hasattr(function, "__name__"):
        return _name_of(function.func)
    return str(getattr(function, "__name__", type(function).__name__))


def _compiled(code: CodeType) -> Iterator[object]:
    yield code.co_code, code.co_names
    for constant in code.co_consts:
        yield from _compiled(constant) if isinstance(constant, CodeType) else [constant] * isinstance(constant, PLAIN)


def _names(code: CodeType) -> set[str]:
    """Those in its comprehensions and inner functions too."""
    return set(code.co_names).union(*(_names(inner) for inner in code.co_consts if isinstance(inner, CodeType)))


def _parts(value: Any, home: str | None) -> list[Any]:
    """What a value's behaviour depends on. Functions and classes are followed only within the module `home`."""
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if inspect.ismethod(value):
        return [value.__func__, value.__self__]
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, list | tuple):
        return list(value)
    if inspect.ismodule(value) or (inspect.isroutine(value) or inspect.isclass(value)) and value.__module__ != home:
        return [getattr(value, "__name__", None)]
    if inspect.isfunction(value):
        read = {name: value.__globals__[name] for name in sorted(_names(value.__code__) & value.__globals__.keys())}
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        return [*_compiled(value.__code__), read, cells, value.__defaults__, value.__kwdefaults__, vars(value)]
    return [type(value), dict(getattr(value, "__dict__", {}))]


def _traits(value: Any, home: str | None, seen: dict[int, Any]) -> Iterator[bytes]:
    if isinstance(value, int):
        yield hex(value).encode()
    elif isinstance(value, PLAIN | bytes | np.generic):
        yield repr(value).encode()
    elif isinstance(value, np.ndarray) and value.dtype.kind != "O":
        yield value.tobytes()
    elif id(value) not in seen and len(seen) < MOST_VALUES:
        seen[id(value)] = value
        for part in _parts(value, home):
            yield from _traits(part, home, seen)


def _fingerprint(function: Any) -> str | None:
    """It may miss a change, or show one that has no effect. A result folder repeats trials to tell."""
    inner = function.func if isinstance(function, partial) else function
    digest = hashlib.sha256()
    try:
        for trait in _traits(function, getattr(inner, "__module__", None), {}):
            digest.update(trait + b",")
    except (AttributeError, RecursionError, TypeError, ValueError):
        return None
    return digest.hexdigest()[:16]


def named_functions(part: str, given: Any, call: Callable[..., Any]) -> tuple[list[str] | None, list[Described]]:
    """All names in their order, and those of functions described. The library calls `call(name, function, ...)`."""
    if given is None:
        return None, []
    names: list[str] = []
    own: list[tuple[str, Any]] = []
    for item in [given] if callable(given) else items_of(given):
        if isinstance(item, str):
            names.append(item)
            continue
        for name, function in item.items() if isinstance(item, Mapping) else [(_name_of(item), item)]:
            if not isinstance(name, str) or not callable(function):
                raise TypeError(f"a {part} is a name, a function or a dict of names to functions, not {item!r:.60}")
            if (name, function) not in own:
                names.append(name)
                own.append((name, function))
    return names, [
        Described(
            name, getattr(f, "revision", 1), _fingerprint(f), partial(call, name, f), getattr(f, "weak_patterns", None)
        )
        for name, f in own
    ]
