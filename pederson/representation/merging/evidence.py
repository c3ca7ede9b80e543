"""The frames and faces of a merged answer, as the fields of its certificate."""

from __future__ import annotations

from typing import Any

import numpy as np

from pederson.data.arrays import Array, as_fractions
from pederson.proof.merging.frames import Frame
from pederson.proof.merging.hulls import MergedHull, MergedRows
from pederson.proof.merging.nesting import Boundary
from pederson.proof.merging.vertices import MergedCorners, MergedVertices


def hull_evidence(answer: MergedHull) -> dict[str, Any]:
    """But for the certificate of an exact core."""
    placed, core = answer.placed, answer.core
    lines = {"lines": as_fractions(placed.frame.lines[:, :-1]), "in_lines": placed.in_lines}
    faces = {"corners": core.corners, **_boundary_fields(core.boundary)} if isinstance(core, MergedRows) else {}
    return _frame_fields(placed.frame) | lines | faces


def vertex_evidence(answer: MergedVertices) -> dict[str, Any]:
    """But for the certificates of an exact core and of the reduction."""
    placed, core = answer.placed, answer.core
    fields = _frame_fields(placed.frame)
    if not isinstance(core, MergedCorners):
        return fields
    if placed.are_tilted:
        fields["normals"] = as_fractions(placed.rows[:-1, :-1])
    # The user's rays have been divided by their largest entries in space, and so must their outer ones be.
    rays = as_fractions(placed.frame.generators_in_space(core.corners[core.point_count :]))
    outer = as_fractions(core.boundary.outer).copy()
    outer[core.point_count :] /= abs(rays).max(axis=1, initial=0)[:, None]
    inner = as_fractions(core.inner[: core.point_count, :-1])
    return fields | {"inner": inner} | _boundary_fields(core.boundary._replace(outer=outer))


def _frame_fields(frame: Frame) -> dict[str, Any]:
    return {"dependent": frame.dependent, "along": frame.along}


def _boundary_fields(boundary: Boundary) -> dict[str, Any]:
    numbers: dict[str, Array] = {name: np.asarray(getattr(boundary, name)) for name in ("outer", "centre", "slice")}
    return {"faces": boundary.faces} | {name: as_fractions(array) for name, array in numbers.items()}
