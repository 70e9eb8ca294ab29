"""Decode tree codes by certified l1 minimisation and by exact algebra, and measure both.

>>> import treecode
>>> word = treecode.Code("sunflower", 64).encode(range(64)).corrupt(errors=3, pattern="head")
>>> treecode.decode(word).message[:4]
[0, 1, 2, 3]

Keywords are the flags of the `treecode` command, with `_` for `-`, and attributes are its JSON keys.
Long calls also take `threads` and `progress`.
"""

from importlib.metadata import version as _version

from . import binary
from ._analysis import Attack, Distance, Isometry, Precision, attack, distance, precision, rip
from ._codes import Code, Word
from ._decoding import Answer, Run, decode
from ._errors import FileError, TreecodeWarning
from ._experiments import Comparison, Report, compare, report, run
from ._figure import Figure
from ._record import Record
from ._streams import Estimate, Position, StreamDecoder, StreamEncoder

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
    "Position",
    "Precision",
    "Record",
    "Report",
    "Run",
    "StreamDecoder",
    "StreamEncoder",
    "TreecodeWarning",
    "Word",
    "attack",
    "binary",
    "compare",
    "decode",
    "distance",
    "precision",
    "report",
    "rip",
    "run",
]
