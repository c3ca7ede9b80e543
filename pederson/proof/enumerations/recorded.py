"""A saved answer with noise or rounding. It keeps the promise of the release that made it, which had no distance."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from pederson.options import Options
from pederson.proof.enumerations.answers import Enumeration
from pederson.proof.enumerations.projections import combination_near
from pederson.proof.rounding import forgiven_share
from pederson.runtime.pickling import State
from pederson.status import Status
from pederson.system import Problem, System


class RecordedAnswer(Enumeration):
    """Its ``fields`` are plain data, which compat/merged.py has worked out. A pickle is believed."""

    status = Status.FEASIBLE
    record: State
    points = rays = lines = float_points = None  # type: ignore[assignment]

    def __init__(
        self, call: str, original: System, options: Options, keep: Sequence[int] | None, record: State
    ) -> None:
        super().__init__(call, original, options, keep)
        vars(self).update(record["fields"], record=record)

    def why(self, row: int, weights_near: Callable[[Problem], Mapping[int, Any]]) -> dict[int, Any]:
        before, slack = self.record["evidence"]["cleaned"], self.options.noise + forgiven_share(self.options)
        return combination_near(self, before, self.record["exact rows"][row], slack, weights_near)

    def _is_proven(self) -> bool:
        return self.record["proven"]
