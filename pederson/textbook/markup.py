"""Sentences and tables as plain text, Markdown or LaTeX. A name is never read as markup."""

import re
import string

from pederson.report.text import aligned, printable

Cells = list[list[str]]


class Text:
    def name(self, text: str) -> str:
        return printable(text)

    def formula(self, text: str) -> str:
        return text

    def table(self, cells: Cells) -> str:
        return aligned(cells)


class Markdown(Text):
    _ESCAPES = {ord(mark): "\\" + mark for mark in string.punctuation if mark not in "+-'"}

    def name(self, text: str) -> str:
        return printable(text).translate(self._ESCAPES)

    def formula(self, text: str) -> str:
        return text.replace("*", r"\*")

    def table(self, cells: Cells) -> str:
        rule = [":--", *["--:"] * (len(cells[0]) - 1)]
        return "\n".join(f"| {' | '.join(line)} |" for line in [cells[0], rule, *cells[1:]])


class Latex(Text):
    _WORDS = {
        "\\": "backslash",
        "^": "asciicircum",
        "~": "asciitilde",
        "<": "less",
        ">": "greater",
        "|": "bar",
    }
    _ESCAPES = {ord(mark): rf"\text{word}{{}}" for mark, word in _WORDS.items()}
    _ESCAPES |= {ord(mark): "\\" + mark for mark in "#$%&_{}"}

    def name(self, text: str) -> str:
        # The box keeps a leading [ or * from being read as an argument of the line break before it.
        return rf"\mbox{{{printable(text).translate(self._ESCAPES)}}}"

    def formula(self, text: str) -> str:
        text = re.sub(r"(\d+)/(\d+)", r"\\frac{\1}{\2}", text)
        text = re.sub(r"e\+?(-?)0*(\d+)", r"\\cdot 10^{\1\2}", text)
        return "$" + text.replace("*", r"{}^\ast") + "$"

    def table(self, cells: Cells) -> str:
        header, costs, *rows = (" & ".join(line) + r" \\" for line in cells)
        opening = rf"\begin{{tabular}}{{l|r|{'r' * (len(cells[0]) - 2)}}}"
        return "\n".join([opening, header, r"\hline", costs, r"\hline", *rows, r"\end{tabular}"])


STYLES = {"text": Text(), "markdown": Markdown(), "latex": Latex()}
