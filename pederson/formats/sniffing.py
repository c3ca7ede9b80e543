"""The format of a file whose name does not tell."""

import re

from pederson.errors import InputError

# The first that matches decides, so the surer signs come first.
_SIGNS = (
    ("csv", r"\A.{0,10}\(pederson csv "),
    ("mps", r"^ *+rows[^\S\n]*+$"),
    ("ine", r"^[^\S\n]*+begin(?:[^\S\n]*+$|[^\S\n]++[\d*])"),
    ("lp", r"^[^\S\n]*+(?:subject +to|such +that|s\.t\.|st|bounds|end):?(?:[^\S\n]*+$| )"),
    ("ine", r"^[^\S\n]*+[hv]-representation"),
    ("lp", r"^[^\S\n]*+(?:max|min)(?:imi[sz]e|imum)?:?(?: |$)"),
    ("ine", r"^[^\S\n]*+(?:(?:linearity|equality)[^\S\n]++\d[\d, ]*+$|nonnegative[^\S\n]*+$)"),
    ("ine", r"\A\s*+\*[^\n]*+(?:\n\s*+(?:\*[^\n]*+|[\w.-]++))*+\s*+\Z"),  # Comments, and at most a word a line.
    (
        "csv",
        r"^(?![^\S\n]*+\*).*?(?:[,;\t|][\s\"'(]*+(?:[-+.,]*+\d|[<>=≤≥]|relation)|\d[\"\s]*+[,;|]|\d[^\S\n]++[-+.\d<>=])",
    ),
)


def sniff(text: str) -> str:
    for format, sign in _SIGNS:
        if re.search(sign, text, re.IGNORECASE | re.MULTILINE):
            return format
    raise InputError("this does not look like .ine, MPS, LP or CSV; name the format with --format")
