"""Marks on matplotlib axes in two or three dimensions, placed in unit coordinates."""

import io
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d.art3d import Line3DCollection, Poly3DCollection

from pederson.data.arrays import Array
from pederson.errors import InputError
from pederson.plot.window import Window
from pederson.report.text import printable

PLAIN_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}
LONGEST_NAME, TITLE_WIDTH = 24, 64
# Rough sizes as shares of the window, for keeping names apart.
LETTER_WIDTH, LINE_HEIGHT, ARROW_HEAD = 0.017, 0.05, 0.025


class Picture(Figure):
    """A figure that a notebook can show although pyplot does not know of it."""

    def _repr_png_(self) -> bytes:
        return rendered(self, "png")


def axes_for(variables: int, given: Axes | None) -> Axes:
    if given is None:
        # Fixed margins, because the layout engines cut off the title or the legend of square axes.
        figure = Picture(figsize=(6, 6.6), dpi=120)
        if variables == 3:
            return figure.add_axes((0.02, 0.13, 0.92, 0.78), projection="3d")
        return figure.add_axes((0.14, 0.2, 0.78, 0.7))
    if not isinstance(given, Axes) or given.name != ("3d" if variables == 3 else "rectilinear"):
        kind = "axes made with projection='3d'" if variables == 3 else "ordinary 2-D axes"
        raise InputError(f"a system in {variables} variables needs matplotlib's {kind} as ax")
    return given


def rendered(figure: Figure, image_format: str) -> bytes:
    stream = io.BytesIO()
    figure.savefig(stream, format=image_format)
    return stream.getvalue()


def shortened(name: str) -> str:
    name = printable(name)
    return name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "\N{HORIZONTAL ELLIPSIS}"


def camera(elevation: float, azimuth: float) -> Array:
    """The unit vectors to the right, upwards and towards the viewer, for angles in degrees."""
    up, around = np.radians([elevation, azimuth])
    right = np.array([-np.sin(around), np.cos(around), 0])
    towards = np.array([np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)])
    return np.array([right, np.cross(towards, right), towards])


class Canvas:
    """Later marks lie over earlier ones. Each has a ``gid``, by which it can be found and restyled."""

    def __init__(self, axes: Any, window: Window) -> None:
        self._axes, self._scales = axes, window.axes()
        self._is_3d = len(self._scales) == 3
        self._screen = np.eye(2)
        self._taken: list[tuple[Array, Array]] = []
        self._layer = 2.0
        self.figure: Figure = axes.figure.figure

    def frame(self, names: Sequence[str], title: Sequence[str]) -> None:
        axes = self._axes
        for letter, scale, name in zip("xyz", self._scales, names, strict=False):
            getattr(axes, f"set_{letter}lim")(scale.low, scale.high)
            getattr(axes, f"set_{letter}label")(scale.label(shortened(name)), **PLAIN_TEXT)
            getattr(axes, f"{letter}axis").set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        axes.tick_params(labelsize=8)
        lines = [part for line in title for part in textwrap.wrap(line, TITLE_WIDTH)]
        axes.set_title("\n".join(lines), fontsize=10, **PLAIN_TEXT)
        if self._is_3d:
            axes.computed_zorder = False
            axes.set_box_aspect((1, 1, 1), zoom=0.95)
            axes.set_proj_type("ortho")
            axes.grid(False)
        else:
            axes.set_box_aspect(1)

    def look_from(self, elevation: float, azimuth: float) -> None:
        self._axes.view_init(elevation, azimuth)
        # A cube seen from a corner is wider than its side, so it is drawn smaller than a square.
        self._screen = camera(elevation, azimuth)[:2] * 0.6

    def faces_away(self, outward: Array) -> bool:
        """Whether a face with this outward normal is on the far side of a solid."""
        return self._is_3d and bool(np.cross(*self._screen) @ outward < 0)

    def fill(self, gid: str, polygons: Sequence[Array], **style: Any) -> None:
        if shapes := [polygon for polygon in polygons if len(polygon) > 2]:
            kind = Poly3DCollection if self._is_3d else PolyCollection
            self._add(kind(self._shown_evenly(shapes), gid=gid, **{"linewidths": 0, **style}))

    def stroke(self, gid: str, shapes: Sequence[Array], **style: Any) -> None:
        """Segments, and the rims of polygons."""
        closed = [shape if len(shape) == 2 else [*shape, shape[0]] for shape in shapes if len(shape) > 1]
        if closed:
            kind = Line3DCollection if self._is_3d else LineCollection
            self._add(kind(self._shown_evenly(closed), gid=gid, **style))

    def mark(self, gid: str, points: Sequence[Array], marker: str, **style: Any) -> None:
        if len(points):
            coordinates = self._shown(points).T
            self._axes.plot(*coordinates, gid=gid, marker=marker, ls="", zorder=self._next_layer(), **style)
            self._taken += [(self._screen @ point, np.full(2, LINE_HEIGHT / 2)) for point in points]

    def arrows(self, gid: str, segments: Sequence[Array], **style: Any) -> None:
        """Segments with a head at their second end."""
        lines = []
        for tail, tip in segments:
            lines.append(np.array([tail, tip]))
            x, y = self._screen @ (tail - tip)
            if length := np.hypot(x, y):
                barbs = np.array([[x - y / 2, y + x / 2], [x + y / 2, y - x / 2]]) * min(ARROW_HEAD / length, 0.3)
                lines += [np.array([tip, tip + barb]) for barb in barbs @ np.linalg.pinv(self._screen).T]
        self.stroke(gid, lines, capstyle="round", **style)

    def name(self, text: str, places: Sequence[Array], colour: str) -> None:
        """Write at the first of the places that is free, or else at the least crowded."""
        size = np.array([LETTER_WIDTH * (len(text) + 1), LINE_HEIGHT])
        if not self._is_3d:
            places = [np.clip(place, size / 2, 1 - size / 2) for place in places]

        def room(place: Array) -> float:
            gaps = (max(abs(self._screen @ place - at) / (size + other) * 2) for at, other in self._taken)
            return min([1.0, *gaps])

        best = max(places, key=room)
        self._taken.append((self._screen @ best, size))
        backing = {"boxstyle": "round,pad=0.15", "facecolor": "white", "linewidth": 0, "alpha": 0.8}
        style = {"fontsize": 8, "ha": "center", "va": "center", "bbox": backing, **PLAIN_TEXT}
        self._axes.text(*self._shown(best), text, color=colour, zorder=self._next_layer(), **style)

    def note(self, text: str) -> None:
        """An entry in the legend with no mark."""
        self._axes.plot(*[[]] * len(self._scales), ls="", color="none", label=text)

    def legend(self) -> None:
        if self._axes.get_legend_handles_labels()[0]:
            below = (0.5, -0.03 if self._is_3d else -0.1)
            self._axes.legend(loc="upper center", bbox_to_anchor=below, ncols=3, fontsize=8, frameon=False)

    def _shown(self, points: Any) -> Array:
        lows, highs = np.array([(scale.low, scale.high) for scale in self._scales]).T
        return lows + np.asarray(points) * (highs - lows)

    def _shown_evenly(self, shapes: Sequence[Any]) -> list[Array]:
        """Corners are repeated to one count, or matplotlib would pad with unset memory and warn."""
        steps = np.arange(max(map(len, shapes)))
        return [self._shown(shape)[steps * len(shape) // len(steps)] for shape in shapes]

    def _add(self, collection: Any) -> None:
        collection.set_zorder(self._next_layer())
        self._axes.add_collection(collection, autolim=False)

    def _next_layer(self) -> float:
        self._layer += 0.01
        return self._layer
