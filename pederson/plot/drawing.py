"""The function ``draw``."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from pederson.errors import InputError
from pederson.formats.files import Path, label, replace_file
from pederson.plot.scene import build_scene
from pederson.runtime.float_mode import in_default_float_mode
from pederson.system import Problem, System, as_problem

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from pederson.engine.entry import Rule

IMAGE_FORMATS = ("png", "svg", "pdf")


@in_default_float_mode
def draw(
    problem: Problem | System,
    path: Path | None = None,
    *,
    ax: Axes | None = None,
    window: Any = None,
    rule: str | Rule | None = None,
) -> Figure:
    """Draw a system in 2 or 3 variables and, if there is an objective, the pivots that solve it.

    Args:
        problem: What to draw.
        path: A .png, .svg or .pdf file in which to save the figure too.
        ax: The matplotlib axes to draw on. By default there is a new figure.
        window: A ``(low, high)`` pair for each variable. By default it holds every vertex.
        rule: The pivot rule for the path, as for ``solve``.

    >>> from pederson import System
    >>> from pederson.plot import draw
    >>> draw(System([[1, 0], [0, 1], [-1, -1]], [0, 0, 1])).axes[0].get_title()
    'A polygon'
    """
    problem = as_problem(problem)
    variables = problem.system.shape[1]
    if variables not in (2, 3):
        raise InputError(f"only systems in 2 or 3 variables can be drawn, and this one has {variables}")
    image_format = None if path is None else _image_format(path)
    try:
        from pederson.plot.canvas import Canvas, axes_for, rendered
    except ModuleNotFoundError as error:
        if not (error.name or "").startswith(("matplotlib", "mpl_toolkits")):
            raise
        raise InputError(
            'drawing needs matplotlib, from the plot extra: run pip install ".[plot]" in the source folder'
        ) from None
    from pederson.plot.painting import paint

    axes = axes_for(variables, ax)
    scene = build_scene(problem, window, rule)
    canvas = Canvas(axes, scene.window)
    paint(scene, canvas)
    if path is not None and image_format is not None:
        replace_file(path, rendered(canvas.figure, image_format))
    return canvas.figure


def _image_format(path: Path) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must name a file, not {type(path).__name__}")
    extension = os.path.splitext(path)[1][1:].lower()
    if extension not in IMAGE_FORMATS:
        raise InputError(f"{label(path, '-')}: a picture's name must end in .png, .svg or .pdf")
    return extension
