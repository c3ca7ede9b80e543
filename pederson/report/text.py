"""Text and tables for people."""

from collections.abc import Sequence

NO_MATHJAX = "tex2jax_ignore mathjax_ignore"
"""The classes that keep a notebook from reading dollar signs in a name as mathematics."""


def printable(text: str) -> str:
    """``text`` with control characters spelled out, so that a name cannot steer a terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def aligned(rows: Sequence[Sequence[str]]) -> str:
    """Cells in columns: the first to the left, the others to the right."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip() for row in cells
    )


def html_table(rows: Sequence[Sequence[str]], marked: tuple[int, int] | None = None) -> str:
    """The same for a notebook. The first row and column are headings, and the cell at ``marked`` stands out."""
    from html import escape

    def cell(i: int, j: int) -> str:
        tag, text = "td" if i and j else "th", escape(printable(rows[i][j]))
        return f"<{tag}><mark><b>{text}</b></mark></{tag}>" if (i, j) == marked else f"<{tag}>{text}</{tag}>"

    lines = ("".join(cell(i, j) for j in range(len(row))) for i, row in enumerate(rows))
    return f'<table class="{NO_MATHJAX}">{"".join(f"<tr>{line}</tr>" for line in lines)}</table>'
