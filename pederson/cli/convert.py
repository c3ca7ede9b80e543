"""``pederson convert``: write a file in another format."""

from argparse import ArgumentParser, Namespace

from pederson import formats
from pederson.cli.common import add_input, check_outputs, read_problem


def configure(parser: ArgumentParser) -> None:
    add_input(parser)
    parser.add_argument("output", metavar="OUT", help="the file to write; - for standard output")
    parser.add_argument("--to", choices=formats.FORMATS, help="by default from the extension of OUT, or ine")


def run(arguments: Namespace) -> int:
    check_outputs(arguments, arguments.output)
    formats.write(read_problem(arguments), arguments.output, arguments.to)
    return 0
