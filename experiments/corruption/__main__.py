"""python -m experiments.corruption [--seeds N] [--only PATTERN] [--unreached]

Corrupts what each untrusted function returns, one at a time, and looks for a wrong answer that is proven.
It exits with 1 if there is one.
"""

import argparse
import sys
from collections import Counter, defaultdict
from fnmatch import fnmatch

from experiments.corruption.campaign import Effort, Reach, Tally, run_campaign, trace
from experiments.corruption.functions import Function, untrusted_functions
from experiments.corruption.workload import Ending
from experiments.corruption.workloads import all_workloads

EFFORT = Effort(usual=8, for_answers=40)


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--seeds", type=int, default=2, metavar="N", help="how many to go through (default: 2)")
    parser.add_argument("--only", default="*", metavar="PATTERN", help="of the functions, such as 'solving.*'")
    parser.add_argument("--unreached", action="store_true", help="also list the functions that no workload reaches")
    options = parser.parse_args(arguments)
    functions = [function for function in untrusted_functions() if fnmatch(str(function), options.only)]
    if options.seeds < 1:
        parser.error("--seeds must be at least 1")

    workloads = all_workloads()
    reaches = trace(functions, workloads)
    if not reaches:
        parser.error(f"the workloads reach no untrusted function whose name is like {options.only!r}")
    tally = run_campaign(reaches, range(options.seeds), EFFORT)

    _print_functions(functions, reaches, tally)
    if options.unreached:
        print(
            "\nNot reached, or only as a workload's own call:", *(f for f in functions if f not in reaches), sep="\n  "
        )
    print(f"\n{tally.endings.total()} runs of {len(workloads)} workloads")
    for ending in Ending:
        print(f"  {ending:<18}{tally.endings[ending]:>7}")
    for run, remark in tally.findings:
        print(f"\nWRONG: {remark}\n  {run}")
    return 1 if tally.findings else 0


def _print_functions(functions: list[Function], reaches: dict[Function, list[Reach]], tally: Tally) -> None:
    headings = "untrusted", "reached", "corrupted", "only None"
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for function in functions:
        is_reached = function in reaches
        returns_only_none = is_reached and not any(reach.returns_something for reach in reaches[function])
        facts = True, is_reached, function in tally.corrupted, returns_only_none
        counts[function.part].update(heading for heading, fact in zip(headings, facts, strict=True) if fact)
    print(f"{'functions in':<16}" + "".join(f"{heading:>11}" for heading in headings))
    for part, own in [*sorted(counts.items()), ("all", sum(counts.values(), Counter()))]:
        print(f"{part:<16}" + "".join(f"{own[heading]:>11}" for heading in headings))


if __name__ == "__main__":
    sys.exit(main())
