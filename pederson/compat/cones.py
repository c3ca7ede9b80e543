"""The cones that old results hold, as the present plain data."""

from typing import Any

from pederson.runtime.pickling import State


def cone_state(cone: Any) -> State:
    """Of the coordinates that were left out, each line is not zero at just its own."""
    old = vars(cone)
    left_out = [j for j in range(old["_length"]) if j not in old["_columns"]]
    lines = {next(j for j in left_out if line[j]): line for line in old["lines"]}
    return {"pointed": old["_pointed"], "lines": lines, "found": old["_found"]}


def vertices_state(proof: Any) -> State:
    return {"cone": cone_state(proof.cone), "tight": proof.tight}
