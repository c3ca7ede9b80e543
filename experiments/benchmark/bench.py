"""One run of the benchmark: its settings, its tables, and what went wrong in it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from experiments.benchmark.timing import Timing, duration, geometric_mean, measure

Prepare = Callable[[], Callable[[], Any]]


@dataclass
class Bench:
    seeds: Sequence[int]
    timeout: float
    corpus: Path | None
    scratch: Path
    most_rows: float
    slow_peers: bool
    disagreements: list[str] = field(default_factory=list)

    def time(self, prepare: Prepare) -> Timing:
        return measure(prepare, self.timeout)

    def compare(self, entrants: Callable[[int], Mapping[str, Prepare]]) -> dict[str, Timing]:
        """Time the entrants in turn on each seed. Gives the mean time, the peak memory and the list of answers."""
        runs: dict[str, list[Timing]] = {}
        for seed in self.seeds:
            for name, prepare in entrants(seed).items():
                if not any(timing.failure for timing in runs.setdefault(name, [])):
                    runs[name].append(self.time(prepare))
        return {name: timings[-1] if timings[-1].failure else _summary(timings) for name, timings in runs.items()}

    def expect(self, agrees: bool, what: str) -> None:
        if not agrees:
            self.disagreements.append(what)


def cell(timing: Timing) -> str:
    return timing.failure or f"{duration(timing.seconds)}, {timing.megabytes:.0f} MB"


def ratio(value: float) -> str:
    return "-" if value != value else f"{value:.3g}" if value < 999 else f"{value:.0f}"


def print_table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    lines = [header, ["---"] * len(header), *rows]
    print(f"\n## {title}\n\n" + "\n".join(f"| {' | '.join(line)} |" for line in lines) + "\n", flush=True)


def print_target(what: str, value: float, least: float | None = None, most: float | None = None) -> None:
    met = value >= least if least is not None else most is not None and value <= most
    wanted = f"at least {least:g}" if least is not None else f"at most {most:g}"
    verdict = "not measured" if value != value else "met" if met else "MISSED"
    print(f"- {what}: {ratio(value)} (target {wanted}: {verdict})", flush=True)


def _summary(timings: list[Timing]) -> Timing:
    seconds = geometric_mean(timing.seconds for timing in timings)
    return Timing(seconds, max(timing.megabytes for timing in timings), [timing.answer for timing in timings])
