"""``pederson project``."""

from argparse import ArgumentParser, Namespace

from pederson import formats
from pederson.cli import answering, describing
from pederson.cli.common import read_problem
from pederson.errors import InputError
from pederson.representation.projection import project
from pederson.system import System, variable_label


def configure(parser: ArgumentParser) -> None:
    describing.add_options(parser, "write the minimal system; the extension gives the format")
    parser.add_argument(
        "--keep", required=True, metavar="A,B,...", help="the variables that stay, by name or by number from 1"
    )


def run(arguments: Namespace) -> int:
    answering.check_options(arguments, output_may_be_input=False)
    if arguments.output is not None:
        formats.format_for(arguments.output)
    system = read_problem(arguments).system
    keep = [_variable_named(system, word.strip()) for word in arguments.keep.split(",")]
    with describing.run_options(arguments, None) as options:
        projection = project(system, keep, **options)
    return describing.finish_with_rows(arguments, projection)


def _variable_named(system: System, text: str) -> int | str:
    n = system.shape[1]
    if text in (variable_label(system, j) for j in range(n)):
        return text
    if text.isdecimal() and len(text) < 20 and 1 <= int(text) <= n:
        return int(text) - 1
    raise InputError(f"--keep: there is no variable {text!r}; give a name, or a number from 1 to {n}")
