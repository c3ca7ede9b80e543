"""The lines of an MPS file: headings, comments, and the fields of the free and the fixed format."""

import re
from collections.abc import Callable

from pederson.errors import InputError

REFUSED_SECTIONS = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"), "quadratic terms"),
    **dict.fromkeys(("SOS", "SETS"), "special ordered sets"),
    "CSECTION": "cones",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "piecewise-linear objectives",
    "LAZYCONS": "lazy constraints",
    "USERCUTS": "cuts",
}
HEADINGS_WITH_TEXT = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME")
KEYWORDS = {*HEADINGS_WITH_TEXT, *REFUSED_SECTIONS, "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"}

_FIXED_FIELDS = re.compile(r" (.{2}) (.{8})  (.{8})  (.{12})   (.{8})  (.{12})(?: .*)?")
_FIXED_WIDTH = 61
_FIXED_THIRD_FIELD = 14
_WORD = re.compile(r"\S+")


def is_heading(word: str, line: str, word_count: int, section: str | None) -> bool:
    """Free format lets data start in column 1, and a set or a variable be called RHS or NAME."""
    if word not in KEYWORDS:
        return False
    if word in HEADINGS_WITH_TEXT and (section is None or section in HEADINGS_WITH_TEXT):
        return True
    return word_count == 1 or (word_count == 2 and word not in ("RHS", "RANGES") and not line[0].isspace())


def fixed_fields(line: str) -> list[str]:
    """Those that are not blank."""
    match = _FIXED_FIELDS.fullmatch(line.ljust(_FIXED_WIDTH))
    if match is None:
        raise InputError("fixed MPS has its fields in columns 2-3, 5-12, 15-22, 25-36, 40-47 and 50-61")
    return [field for field in map(str.strip, match.groups()) if field]


def has_blank_name(line: str) -> bool:
    """Whether the fixed format's first name is left out, which repeats the one above."""
    return line[:_FIXED_THIRD_FIELD].isspace()


def without_comment(line: str, is_name: Callable[[str], bool]) -> str:
    """A ``$`` ends the line if it stands alone, or if it starts a later word that is no known name."""
    for position, word in enumerate(_WORD.finditer(line)):
        is_late = position >= 2 or (position == 0 and word.start() >= _FIXED_THIRD_FIELD)
        if word[0] == "$" or (word[0][0] == "$" and is_late and not is_name(word[0])):
            return line[: word.start()]
    return line
