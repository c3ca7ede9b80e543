"""The notebooks run, with their own assertions. ``make docs`` runs them in Jupyter; here that would only add time."""

import ast
import io
import json
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
from matplotlib.figure import Figure

NOTEBOOKS = sorted((Path(__file__).parents[1] / "docs/notebooks").glob("*.ipynb"))


def show(value):
    """Make what Jupyter would show."""
    if isinstance(value, Figure):
        value.savefig(io.BytesIO(), format="png")
    elif value is not None:
        print(value._repr_html_() if hasattr(value, "_repr_html_") else repr(value))


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebook(path):
    plt.switch_backend("agg")
    names = {}
    for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            assert not cell["outputs"], "notebooks are kept without outputs, which would go out of date"
            statements = ast.parse("".join(cell["source"])).body
            last = statements.pop().value if isinstance(statements[-1], ast.Expr) else ast.Constant(None)
            exec(compile(ast.Module(statements, []), path.name, "exec"), names)
            show(eval(ast.unparse(last), names))
    plt.close("all")
