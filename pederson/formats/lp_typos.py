"""Slips that CPLEX LP reads as new variables, because a name may hold brackets, slashes and semicolons."""

import re

from pederson.data.rationals import quoted
from pederson.formats.source import Source
from pederson.runtime.budget import timed

_MOST_WARNINGS = 5
_INDEX = re.compile(r"(?<=[\w)\]}])(?:\([^()]*\)|\[[^\[\]]*\]|\{[^{}]*\})")
_DEEPEST_INDEX = 3
_FUNCTION = re.compile(r"(?:abs|sqrt|exp|log|ln|sin|cos|min|max|sum)\(", re.IGNORECASE)
_SLIPS = {
    r";": "the format has no semicolons",
    r"[/÷]": "to divide, write a coefficient such as 0.5 x",
    r"[()\[\]{}|]": "brackets must be multiplied out",
    r",": "terms are joined by + and -",
    r"[²³]|!$": "only linear terms, <=, >= and = are supported",
}


class TypoFinder:
    """Told of each use of a variable. One that has a bound of its own as well as a term is surely meant."""

    def __init__(self) -> None:
        self._term_lines: dict[str, int] = {}
        self._bound_lines: dict[str, int] = {}

    def note_term(self, name: str, line: int) -> None:
        self._term_lines.setdefault(name, line)

    def note_bound(self, name: str, line: int) -> None:
        self._bound_lines.setdefault(name, line)

    def warn(self, source: Source) -> None:
        causes = [
            (line, f"{quoted(name)} is read as the name of a variable; {hint}")
            for name, line in timed(self._term_lines.items())
            if name not in self._bound_lines and (hint := _hint(name))
        ]
        causes += [
            (line, f"{quoted(name)} has a bound but is in no constraint, so it is read as a new variable")
            for name, line in self._bound_lines.items()
            if name not in self._term_lines and self._term_lines
        ]
        for line, cause in causes[:_MOST_WARNINGS]:
            source.warn(cause, line)
        if len(causes) > _MOST_WARNINGS:
            source.warn(f"{len(causes) - _MOST_WARNINGS} more names may be slips", causes[_MOST_WARNINGS][0])


def _hint(name: str) -> str | None:
    """Anything may stand in an index, as in ``ship(Seattle,New/York)``."""
    if name.isascii() and name.isidentifier():
        return None
    if _FUNCTION.match(name):
        return "functions are not supported"
    for _ in range(_DEEPEST_INDEX):
        name = _INDEX.sub("", name)
    return next((hint for slip, hint in _SLIPS.items() if re.search(slip, name)), None)
