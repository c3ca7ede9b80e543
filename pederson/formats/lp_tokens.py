"""The words of a CPLEX LP file."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pederson.budget import timed
from pederson.errors import InputError
from pederson.formats.source import PLAIN_SIGNS, SENSES, Source
from pederson.rationals import quoted

SECTIONS = {
    **SENSES,
    **dict.fromkeys(("subject to", "such that", "s.t.", "s.t", "st.", "st"), "subject to"),
    **dict.fromkeys(("bounds", "bound"), "bounds"),
    **dict.fromkeys(("general", "generals", "gen", "integer", "integers", "int"), "integer variables"),
    **dict.fromkeys(("binary", "binaries", "bin"), "binary (integer) variables"),
    **dict.fromkeys(("semi-continuous", "semis", "semi"), "semi-continuous variables"),
    "sos": "special ordered sets",
    "general constraints": "general constraints",
    "lazy constraints": "lazy constraints",
    "user cuts": "cuts",
    "end": "end",
}

_KEYWORDS = "|".join(re.escape(word).replace(r"\ ", r"\s+") for word in sorted(SECTIONS, key=len, reverse=True))
_HEADING = re.compile(rf"\s*+({_KEYWORDS})(?:\s*+:?\s*+$|\s++(?![:<>=]|free\s*$))", re.IGNORECASE | re.ASCII)
_NAME = r"[^\s\d.,;/\[\]:<>=+*^-][^\s:<>=+*^-]*+"
_TOKEN = re.compile(
    rf"""(?P<number>\d++/\d++|(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?)
    |(?P<name>{_NAME})(?P<label>\s*+:)?
    |(?P<relation>=<|=>|[<>=]=?)
    |(?P<arrow>->)
    |(?P<sign>[-+])
    |(?P<other>\S)""",
    re.VERBOSE,
)
_LABEL = re.compile(r"\s*+([^\s:<>=+*^]++)\s*+:")
_RELATIONS = {"<": "<=", "=<": "<=", ">": ">=", "=>": ">=", "==": "="}


class Token(NamedTuple):
    kind: str
    text: str
    line: int


def tokens(source: Source) -> Iterator[Token]:
    """Tokens from the first heading on, of kind section, label, name, number, relation, sign or other."""
    section, last_kind, has_title = None, "section", False
    for line in source.lines():
        line = line.partition("\\")[0].translate(PLAIN_SIGNS)
        start = 0
        heading = _HEADING.match(line)
        if heading and last_kind != "sign" and _is_heading(heading, section):
            section, start, last_kind = _section(heading), heading.end(), "section"
            if has_title and section not in ("max", "min"):
                raise InputError("the text above may be an objective, but has no 'Maximize' or 'Minimize'")
            has_title = False
            yield Token("section", section, source.line)
        elif section is None:
            _check_title(line)
            has_title |= bool(line.strip())
            continue
        for token in _line_tokens(line, start, source.line):
            last_kind = token.kind
            yield token


def _section(heading: re.Match[str]) -> str:
    return SECTIONS[" ".join(heading[1].lower().split())]


def _is_heading(heading: re.Match[str], section: str | None) -> bool:
    """With more on its line, a keyword may be the name of a variable, as in ``bin + crate <= 4``."""
    rest, named = heading.string[heading.end() :], _section(heading)
    if not rest or section is None:
        return not rest or named in ("max", "min", "subject to")
    if named == "subject to":
        return section in ("max", "min")
    return rest[0] not in "+-" or (named == "bounds" and rest[1:2].strip() != "")


def _check_title(line: str) -> None:
    """A title may stand before the first heading; a constraint may not."""
    if re.match(r"\s*(?:max|min)[a-z]*\s*:", line, re.IGNORECASE):
        raise InputError("a colon after the sense is lp_solve's format; CPLEX LP has 'Maximize' and a new line")
    if re.search(r"[<>]|\w\s*+=\s*+[-+\d]", line):
        raise InputError(f"{quoted(line.strip())} stands before 'Maximize', 'Minimize' or 'Subject To'")


def _line_tokens(line: str, start: int, number: int) -> Iterator[Token]:
    # At the start of a line a label may be more than a name, such as "1:" or "oak-boards:".
    if label := _LABEL.match(line, start):
        start = label.end()
        yield Token("label", label[1], number)
    for match in timed(_TOKEN.finditer(line, start)):
        text = match["name"] or _RELATIONS.get(match[0], match[0])
        yield Token(str(match.lastgroup), text, number)
