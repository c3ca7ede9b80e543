"""What ``vertices``, ``hull`` and ``project`` share: their options, and how they show a result."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pederson import formats, report
from pederson.cli import answering
from pederson.cli.common import add_input, add_json, add_precision, json_text, print_table
from pederson.representation.results import Representation, RowsRepresentation
from pederson.runtime.budget import LimitReached
from pederson.status import Status


def add_options(parser: ArgumentParser, output_help: str, of_points: bool = False) -> None:
    add_input(parser, of_points)
    add_precision(parser)
    parser.add_argument("--noise", default=0, metavar="E|auto", help="the data may be off by this much; still proven")
    add_json(parser)
    parser.add_argument("-o", "--output", metavar="OUT", help=output_help)
    parser.add_argument("--certificate", metavar="OUT", help="write the exact evidence, for pederson verify")
    parser.add_argument("--threads", type=int, default=1, metavar="N", help="share the work among N threads")
    parser.add_argument(
        "--max-output",
        type=int,
        metavar="N",
        help="stop with the status limit at a stage with more than N vertices or facets "
        "(default: 20 million over the number of variables plus 1)",
    )
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="stop likewise after this time")
    parser.set_defaults(trace=False, max_pivots=None, compact=False)


@contextmanager
def run_options(arguments: Namespace, rows: int | None) -> Iterator[dict[str, Any]]:
    with answering.run_options(arguments, rows) as options:
        del options["max_pivots"]
        yield options | {"threads": arguments.threads, "max_output": arguments.max_output}


def show(arguments: Namespace, result: Representation) -> None:
    if arguments.json:
        print(json_text(result.data()))
    elif not answering.output_is_taken(arguments):
        print_table(result.table() + (result.listing(report.MOST_LISTED) if arguments.output is None else []))
    elif result.status is Status.LIMIT:
        raise LimitReached(result.message)


def finish_with_rows(arguments: Namespace, result: RowsRepresentation) -> int:
    show(arguments, result)
    if arguments.output is not None and result.system is not None:
        formats.write(result.system, arguments.output)
    return answering.finish(arguments, result)
