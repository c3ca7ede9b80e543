"""Names that a format cannot hold, kept in comments such as ``* row:3=oak%20boards``.

Each entry is a single short word, because cdd obeys a keyword even inside a comment.
"""

import re
from collections.abc import Iterator, Mapping
from urllib.parse import quote, unquote

from pederson.errors import InputError
from pederson.formats.source import Source

_VERSION = "1"
_PIECE_LENGTH = 60
_MARK = re.compile(r"\s*[*\\]\s*pederson-names-(\d{1,9})\s*", re.IGNORECASE)
_ENTRY = re.compile(r"\s*[*\\]\s*(?a:(row|variable)):([^\s=]+)=(\S*)\s*", re.IGNORECASE)


def name_comments(leader: str, rows: Mapping[str, str], variables: Mapping[str, str]) -> Iterator[str]:
    """Comment lines that give the true name for each key."""
    if rows or variables:
        yield f"{leader} pederson-names-{_VERSION}"
    for kind, names in (("variable", variables), ("row", rows)):
        for key, name in names.items():
            word = escaped(name, " ")
            for start in range(0, len(word) or 1, _PIECE_LENGTH):
                yield f"{leader} {kind}:{key}={word[start : start + _PIECE_LENGTH]}"


def commented_names(source: Source, leader: str) -> tuple[dict[str, str], dict[str, str]]:
    """The true names of rows and of variables, by key."""
    pieces: dict[str, dict[str, list[str]]] = {"row": {}, "variable": {}}
    marked = False
    for line in source.lines_holding(leader):
        if mark := _MARK.fullmatch(line):
            check_version(mark[1], _VERSION)
            marked = True
        elif marked and (entry := _ENTRY.fullmatch(line)):
            pieces[entry[1].lower()].setdefault(entry[2], []).append(entry[3])
    rows, variables = ({key: unquote("".join(p)) for key, p in kind.items()} for kind in pieces.values())
    return rows, variables


def check_version(found: str, known: str) -> None:
    if found != known:
        raise InputError(f"this is version {found} of pederson's layout, which needs a later release")


def escaped(name: str, unsafe: str) -> str:
    """``name`` with percent codes, as in a URL, for what is unprintable or in ``unsafe``."""
    return "".join(c if c.isprintable() and c not in unsafe and c != "%" else quote(c, errors="replace") for c in name)
