"""Which marks stand for which parts of a scene."""

import itertools
from typing import Any, NamedTuple

import numpy as np

from pederson.data.arrays import Array
from pederson.plot.canvas import Canvas, camera, shortened
from pederson.plot.captions import counted, title
from pederson.plot.scene import FEW_ROWS, Scene, part_in_view
from pederson.status import Status
from pederson.system import row_label, variable_label

BLUE, ORANGE, RED, GREEN, PURPLE, GREY = "#0072b2", "#e69f00", "#b2182b", "#009e73", "#9a4f96", "#6e6e6e"
SHADOW, SUNLIT = np.array([0.2, 0.5, 0.75]), np.array([0.8, 0.92, 1.0])
SUN = np.array([0.3, -0.5, 0.8])
MOST_PATCHES = 6
SIDE_ARROW = 0.08
# None looks along an axis, and the usual one comes first so that it wins a tie.
VIEWPOINTS = [(up, turn + off) for turn in (0, 90, -90, 180) for up in (22, 32) for off in (-58, -32, -68, -22)]


class Name(NamedTuple):
    """A row to be named, and the shape that stands for it."""

    row: int
    shape: Array
    colour: str
    at_rim: bool = False
    behind: bool = False


def paint(scene: Scene, canvas: Canvas) -> None:
    canvas.frame([variable_label(scene.system, j) for j in range(scene.variables)], title(scene))
    if scene.variables == 3:
        canvas.look_from(*_viewpoint(scene))
    if conflict := scene.reduction.conflict:
        others = [row for row in range(scene.system.shape[0]) if row not in conflict]
        idle = _paint_idle_rows(scene, canvas, others, "other")
        names = _paint_conflict(scene, canvas, conflict)
    else:
        names = _paint_equalities(scene, canvas) + _paint_set(scene, canvas)
        idle = _paint_idle_rows(scene, canvas, scene.reduction.redundant, "redundant")
    _paint_path(scene, canvas)
    for name in names + idle:
        text = shortened(row_label(scene.system, name.row))
        if len(name.shape):
            canvas.name(f"({text})" if name.behind else text, _places(name.shape, name.at_rim), name.colour)
    if any(name.behind for name in names):
        canvas.note("(name): on the far side")
    canvas.legend()


def _paint_idle_rows(scene: Scene, canvas: Canvas, rows: list[int], kind: str) -> list[Name]:
    """Rows that play no part in the answer. Whole planes would hide the set, so they get patches."""
    if scene.variables == 2:
        shapes = {row: line for row in rows if len(line := scene.boundary(row)) > 1}
    else:
        opaque = len(scene.reduction.facets) > FEW_ROWS
        visible = [row for row in rows if not (opaque and canvas.faces_away(-scene.normal(row)))]
        shown = [] if scene.reduction.conflict else scene.nearest(visible, MOST_PATCHES)
        shapes = {row: scene.patch(row) for row in shown}
        canvas.fill(f"{kind} planes", list(shapes.values()), facecolors=GREY, alpha=0.1)
    label = counted(len(rows), f"{kind} row") + (f" ({len(shapes)} shown)" if len(shapes) < len(rows) else "")
    few = len(shapes) <= FEW_ROWS
    style: dict[str, Any] = {"linestyles": "--", "linewidths": 0.9} if few else {"linewidths": 0.4, "alpha": 0.3}
    canvas.stroke(kind, list(shapes.values()), colors=GREY, label=label, **style)
    if rows and not shapes:
        canvas.note(label)
    return [Name(row, shape, GREY, at_rim=True) for row, shape in shapes.items() if len(rows) <= FEW_ROWS]


def _paint_equalities(scene: Scene, canvas: Canvas) -> list[Name]:
    shapes = {row: scene.boundary(row) for row in scene.reduction.equalities}
    label = counted(len(shapes), "equality", "equalities")
    canvas.fill("equality planes", list(shapes.values()), facecolors=PURPLE, alpha=0.08)
    canvas.stroke("equalities", list(shapes.values()), colors=PURPLE, linewidths=1, label=label)
    return [Name(row, shape, PURPLE, at_rim=True) for row, shape in shapes.items()]


def _paint_set(scene: Scene, canvas: Canvas) -> list[Name]:
    facets, dimension = scene.reduction.facets, scene.reduction.dimension
    faces = {row: scene.faces[row] for row in facets if row in scene.faces}
    few, label = len(facets) <= FEW_ROWS, counted(len(facets), "facet")
    if scene.variables == 2 and few:
        canvas.stroke("facet lines", list(map(scene.boundary, facets)), colors=BLUE, linewidths=0.6, alpha=0.5)
    if dimension == 3:
        walls = [face for row, face in scene.faces.items() if row < 0]
        canvas.fill("cut", walls, facecolors=BLUE, alpha=0.06, label="the set goes on")
        polygons = {row: face for row, face in faces.items() if len(face) > 2}
        shades = [SHADOW + (SUNLIT - SHADOW) * (1 - SUN @ scene.normal(row)) / 2 for row in polygons]
        # With many facets the far side would only confuse, so the near side hides it.
        style = {"alpha": 0.45} if few else {"edgecolors": BLUE, "linewidths": 0.4}
        canvas.fill("facets", list(polygons.values()), facecolors=shades, label=label, **style)
        canvas.stroke("edges", scene.edges if few else [], colors=BLUE, linewidths=1.2)
    elif dimension == 2:
        canvas.fill("set", scene.body, facecolors=BLUE, alpha=0.2, label="the set")
        canvas.stroke("facets", list(faces.values()), colors=BLUE, linewidths=2, label=label)
    elif dimension == 1:
        canvas.stroke("set", scene.body, colors=BLUE, linewidths=5, label="the set")
        canvas.mark("facets", [face[0] for face in faces.values()], "o", color=BLUE, ms=10, label=label)
    else:
        canvas.mark("set", [shape[0] for shape in scene.body], "o", color=BLUE, ms=16, label="the set")
    behind = {row for row in faces if dimension == 3 and canvas.faces_away(-scene.normal(row))}
    return [Name(row, face, BLUE, behind=row in behind) for row, face in faces.items() if few]


def _paint_conflict(scene: Scene, canvas: Canvas, conflict: list[int]) -> list[Name]:
    faces = {row: scene.faces[row] for row in conflict if row in scene.faces}
    if scene.variables == 2:
        canvas.stroke("conflict lines", list(map(scene.boundary, conflict)), colors=RED, linewidths=0.8)
    canvas.fill("gap", scene.body, facecolors=RED, alpha=0.07, label="gap: each of these rows fails")
    canvas.stroke("conflict", scene.edges, colors=RED, linewidths=1.8, label="rows in conflict")
    sided = {row: face for row, face in faces.items() if row not in scene.system.equalities}
    length = SIDE_ARROW * (scene.variables - 1)
    arrows = [face.mean(axis=0) + np.outer([0, length], scene.normal(row)) for row, face in sided.items()]
    canvas.arrows("sides", arrows, colors="black", linewidths=1.2, label="side where the row holds")
    # A name stands beyond its arrow, where no other face can claim it.
    tips = {row: tail + np.outer([1.5, 2], tip - tail) for row, (tail, tip) in zip(sided, arrows, strict=True)}
    return [Name(row, tips.get(row, face), RED) for row, face in faces.items()]


def _paint_path(scene: Scene, canvas: Canvas) -> None:
    solution, path = scene.solution, scene.path
    if solution is None:
        return
    if solution.status is Status.OPTIMAL and scene.variables == 2:
        canvas.stroke("level", [scene.level()], colors=GREEN, linestyles=":", label="objective at its best")
    steps = [part_in_view(*step) for step in itertools.pairwise(path)]
    label = f"path of {counted(solution.pivots, 'pivot')}"
    canvas.arrows("path", [step for step in steps if len(step)], colors=ORANGE, linewidths=2, label=label)
    start, end = (list(part_in_view(point, point)[:1]) for point in (path[0], path[-1]))
    canvas.mark("start", start, "s", color=ORANGE, markerfacecolor="white", mew=1.5, label="start")
    if solution.status is Status.OPTIMAL:
        canvas.mark("optimum", end, "*", color=GREEN, ms=15, mec="white", mew=0.6, label="optimum")
    elif solution.status is Status.UNBOUNDED and len(ray := scene.ray()):
        ray[1] -= (ray[1] - ray[0]) / 30  # The head must not be cut off by the frame.
        canvas.arrows("ray", [ray], colors=GREEN, linewidths=2.5, label="ray")


def _places(shape: Array, at_rim: bool) -> list[Array]:
    """Where a shape's name may stand, best first. Lines through the whole window are named near its rim."""
    if len(shape) == 1:
        axes = np.eye(shape.shape[1])[::-1]
        return [shape[0] + step * axis for step in (0.04, -0.04, 0.08, -0.08) for axis in axes]
    centre = shape.mean(axis=0)
    shares = (0.85, 0.7, 0.55, 0.4, 0.2) if at_rim else (0, 0.2, 0.4, 0.6)
    return [centre + (corner - centre) * share for share in shares for corner in shape]


def _viewpoint(scene: Scene) -> tuple[float, float]:
    """The elevation and azimuth from which the scene reads best."""
    reduction = scene.reduction
    rows = reduction.conflict or (reduction.equalities + reduction.facets + reduction.redundant)[:FEW_ROWS]
    normals = np.reshape([scene.normal(row) for row in rows], (-1, 3))
    stops = [stop[0] - 0.5 for point in scene.path[-3:] if len(stop := part_in_view(point, point))]

    def merit(angles: tuple[float, float]) -> float:
        towards = camera(*angles)[2]
        # No plane should be edge on, and the path should end on the near side.
        openness = min(abs(normals @ towards).min(initial=1), 0.2)
        return round(openness + sum(stop @ towards for stop in stops) / 8, 2)

    return max(VIEWPOINTS, key=merit)
