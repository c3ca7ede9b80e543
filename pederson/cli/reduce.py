"""``pederson reduce``."""

from argparse import ArgumentParser, Namespace

from pederson import formats
from pederson.cli import answering
from pederson.cli.common import json_text, print_table, read_problem, row_named
from pederson.cli.why import why_data, why_table
from pederson.errors import InputError
from pederson.options import Options
from pederson.proof.reductions.answers import ReductionAnswer
from pederson.reduction.call import reduce
from pederson.reduction.result import Reduction, reduction_data, reduction_table
from pederson.runtime.budget import LimitReached
from pederson.system import Problem, System


def configure(parser: ArgumentParser) -> None:
    answering.add_options(parser, "write the minimal system, or the conflict; the extension gives the format")
    parser.add_argument(
        "--tolerance", default=0, metavar="T", help="also drop rows that matter by at most this distance"
    )
    parser.add_argument("--threads", type=int, default=1, metavar="N", help="share the work among N threads")
    parser.add_argument(
        "--why",
        action="append",
        default=[],
        metavar="ROW",
        help="show the evidence on this row, given by name or by number from 1; may be repeated",
    )


def run(arguments: Namespace) -> int:
    answering.check_options(arguments, output_may_be_input=True)
    if arguments.why and answering.output_is_taken(arguments):
        raise InputError("--why and the output - would both go to standard output")
    format = None if arguments.output is None else formats.format_for(arguments.output)
    problem, asked = Problem(System([], [])), []
    try:
        problem = read_problem(arguments)
        asked = [row_named(problem.system, text) for text in arguments.why]
        with answering.run_options(arguments, problem.system.shape[0]) as options:
            options |= {name: getattr(arguments, name) for name in ("tilt", "tolerance", "threads")}
            reduction = reduce(problem.system, **options)
    except LimitReached as stop:  # In reading the file.
        reduction = Reduction(problem.system, Options(arguments.precision), ReductionAnswer(str(stop)), 0)
    if arguments.json:
        evidence = {"why": [why_data(reduction, row) for row in asked]} if asked else {}
        print(json_text(reduction_data(reduction) | evidence))
    elif not answering.output_is_taken(arguments):
        print_table(reduction_table(reduction))
        for row in asked:
            print()
            print_table(why_table(reduction, row))
    if arguments.output is not None and reduction.system is not None:
        formats.write(
            Problem(reduction.system, problem.objective, problem.constant, problem.sense), arguments.output, format
        )
    return answering.finish(arguments, reduction)
