"""A text being read: its lines, its numbers, and the place that a fault is blamed on."""

import re
import warnings
from collections.abc import Iterator
from fractions import Fraction

from pederson import limits
from pederson.errors import InputError
from pederson.rationals import parse_number

Number = int | Fraction

# What word processors and East Asian keyboards put in place of the ASCII signs.
PLAIN_SIGNS = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\N{EN DASH}\N{EM DASH}\N{MINUS SIGN}", "-")
    | dict.fromkeys("≤≦⩽", "<=")
    | dict.fromkeys("≥≧⩾", ">=")
    | dict.fromkeys("×·⋅", "*")
    | {chr(code + 0xFEE0): chr(code) for code in b"0123456789+-.<=>:/"}
)

SENSES = {sense + ending: sense for sense in ("max", "min") for ending in ("", "imize", "imise", "imum")}

_FILLED_LINE = re.compile(r"\S.*")
_ORDINARY_DIGITS = 400
_LONGEST_NUMBERS_IN_A_FILE = 100


class Source:
    """Readers raise ``InputError`` with the cause alone, and leave ``line`` at the place."""

    def __init__(self, name: str, content: str, decimal: str | None, layout: str | None) -> None:
        self.name, self.content, self.decimal, self.layout = name, content, decimal, layout
        self.line = 1
        self.numbers = _Numbers()

    def lines(self) -> Iterator[str]:
        """The lines that are not blank, one at a time."""
        line, position = 1, 0
        for match in _FILLED_LINE.finditer(self.content):
            line += self.content.count("\n", position, match.start())
            start = self.content.rfind("\n", position, match.start()) + 1
            self.line, position = line, match.end()
            yield self.content[start:position]

    def warn(self, cause: str) -> None:
        warnings.warn(f"{self.name}:{self.line}: {cause}", stacklevel=2)


class _Numbers(dict[str, Number]):
    """``numbers[word]`` is the exact value of a word. Files repeat their numbers, so each is parsed once."""

    unwritten_digits = 0

    def __missing__(self, word: str) -> Number:
        value: Number
        if len(word) < 19 and word.removeprefix("-").isdecimal() and len(word) <= limits.digits:
            value = self[word] = int(word)
            return value
        value = parse_number(word if word.isascii() else word.translate(PLAIN_SIGNS))
        top, bottom = value.as_integer_ratio()
        value = top if bottom == 1 else value
        unwritten = max(top.bit_length(), bottom.bit_length()) * 3 // 10 - len(word)
        if unwritten <= _ORDINARY_DIGITS:
            self[word] = value
            return value
        # Seven bytes such as 1e99999 take 40 kB, so such numbers are counted at every use.
        self.unwritten_digits += unwritten
        allowed = _LONGEST_NUMBERS_IN_A_FILE * limits.exponent
        if self.unwritten_digits > allowed:
            raise InputError(
                f"the huge exponents in this file add up to more than {allowed}; "
                "raise pederson.limits.exponent or --max-exponent"
            )
        return value
