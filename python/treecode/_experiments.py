"""Comparisons and thresholds."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

from ._analysis import Families, table_of
from ._channels import Channels
from ._decoders import Decoders
from ._figure import Figure
from ._numbers import PathLike
from ._plans import Report as Report  # Earlier pickles name it in this module.
from ._watcher import Watcher

T = TypeVar("T", bound="Comparison")


class Comparison(list[dict[str, Any]]):
    """Measured counts: a list with a dict for each row, as `pandas.DataFrame` takes it. A notebook shows its figure."""

    notes: Sequence[str] = ()
    """What a reader of the table must know, such as that the decoders read unequal bits."""

    _figure: Figure
    _text = ""

    @classmethod
    def _of(cls: type[T], facts: dict[str, Any], text: str, figure: Figure) -> T:
        rows = cls(facts["rows"])
        rows.notes, rows._text, rows._figure = facts["notes"], text, figure
        for row in filter(lambda row: row.get("right_at_delay"), rows):
            row["right_at_delay"] = {int(delay): count for delay, count in row["right_at_delay"].items()}
        return rows

    def figure(self) -> Figure:
        """The figure of the rows as they were returned."""
        return self._figure

    def _repr_svg_(self) -> str:
        return self._figure.svg

    def __repr__(self) -> str:
        return self._text.rstrip() or super().__repr__()


class Thresholds(Comparison):
    """Measured thresholds. Each row has its settings, `threshold`, `interval`, `trials` and `bits_per_position`."""


def compare(
    family: Families | None = None,
    n: int | Iterable[int] | str | None = None,
    *,
    errors: int | Iterable[int] | str | None = None,
    rate: float | Iterable[float] | str | None = None,
    trials: int | None = None,
    decoder: Decoders | None = None,
    channel: Channels | None = None,
    output: PathLike | Iterable[PathLike] = (),
    no_title: bool = False,
    threads: int | None = None,
    progress: bool = True,
    **keywords: Any,
) -> Comparison:
    """Measure the decoders' success rates on the same seeded words, for each family, length and amount of damage.

    A family is a name or a `Code`. Any other number or choice takes a list too. A decoder or a channel may be your
    own function, as in `decode` and `Word.corrupt`; it is called on this thread, for one word at a time. The other
    flags of `treecode compare`, such as `pattern`, `seed` and `until_failures`, are keywords, and `output` is its `-o`.
    """
    keywords |= {"n": n, "errors": errors, "rate": rate, "trials": trials, "decoder": decoder, "channel": channel}
    return Comparison._of(*table_of("compare", family, keywords, output, no_title, Watcher(threads, progress)))


def threshold(
    family: Families | None = None,
    n: int | Iterable[int] | str | None = None,
    *,
    decoder: Decoders | None = None,
    channel: Channels | None = None,
    width: float | None = None,
    output: PathLike | Iterable[PathLike] = (),
    no_title: bool = False,
    threads: int | None = None,
    progress: bool = True,
    **keywords: Any,
) -> Thresholds:
    """Find the share of damaged positions at which half of the first halves are wrong, with its 95% interval.

    It goes on until that is at most `width` wide. The other keywords are `success`, and those of `compare` without
    `rate` and `errors`.
    """
    keywords |= {"n": n, "decoder": decoder, "channel": channel, "width": width}
    return Thresholds._of(*table_of("threshold", family, keywords, output, no_title, Watcher(threads, progress)))
