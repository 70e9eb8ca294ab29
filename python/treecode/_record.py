"""Results, whose attributes are the command's JSON keys."""

import reprlib
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, ClassVar


class _Brief(reprlib.Repr):
    def __init__(self) -> None:
        super().__init__()
        self.maxlist, self.maxlevel, self.maxstring, self.maxother = 8, 2, 200, 120

    def repr_int(self, x: int, level: int) -> str:
        return repr(x) if x.bit_length() <= 128 else f"<an integer of {x.bit_length()} bits>"


brief = _Brief().repr


class Record(Mapping[str, Any]):
    """A result. Its keys read as attributes or as items, and `dict(record)` gives them all."""

    _converters: ClassVar[Mapping[str, Callable[[Any], Any]]] = {}
    # The keys that `repr` shows; all of them, if this is empty.
    _shown: ClassVar[tuple[str, ...]] = ()

    def __init__(self, facts: Mapping[str, Any]) -> None:
        for key, value in facts.items():
            convert = self._converters.get(key, _nested)
            self.__dict__[key] = None if value is None else convert(value)

    if TYPE_CHECKING:

        def __getattr__(self, key: str) -> Any: ...

    def __getitem__(self, key: str) -> Any:
        return self.__dict__[key]

    def __iter__(self) -> Iterator[str]:
        return (key for key in self.__dict__ if not key.startswith("_"))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __repr__(self) -> str:
        keys = [key for key in self._shown or self if key in self]
        return f"{type(self).__name__}({', '.join(f'{key}={brief(self[key])}' for key in keys)})"


def _nested(value: Any) -> Any:
    return Record(value) if isinstance(value, dict) else value
