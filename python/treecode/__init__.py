"""Decode tree codes by certified l1 minimisation and by exact algebra, and measure both.

>>> import treecode
>>> word = treecode.Code("sunflower", 64).encode(range(64)).corrupt(errors=3, pattern="head")
>>> treecode.decode(word).message[:4]
[0, 1, 2, 3]

Keywords are the flags of the `treecode` command, with `_` for `-`, and attributes are its JSON keys.
Long calls also take `threads` and `progress`.
"""

import os as _os
from importlib.metadata import version as _version

from . import _native, binary
from ._analysis import Attack, Distance, Isometry, Precision, Table, attack, distance, precision, rip, summary
from ._codes import Code, Word
from ._decoding import Answer, Run, Verdict, decode, judge
from ._errors import FileError, TreecodeWarning
from ._experiments import Comparison, Thresholds, compare, threshold
from ._figure import Figure
from ._operator import Operator
from ._plans import Report, report, run
from ._record import Record
from ._streams import Estimate, Position, StreamDecoder, StreamEncoder

if hasattr(_os, "register_at_fork"):
    _os.register_at_fork(before=_native.release_threads)

__version__ = _version("treecode")
__all__ = [
    "Answer",
    "Attack",
    "Code",
    "Comparison",
    "Distance",
    "Estimate",
    "Figure",
    "FileError",
    "Isometry",
    "Operator",
    "Position",
    "Precision",
    "Record",
    "Report",
    "Run",
    "StreamDecoder",
    "StreamEncoder",
    "Table",
    "Thresholds",
    "TreecodeWarning",
    "Verdict",
    "Word",
    "attack",
    "binary",
    "compare",
    "decode",
    "distance",
    "judge",
    "precision",
    "report",
    "rip",
    "run",
    "summary",
    "threshold",
]
