"""``pederson plot``."""

from argparse import ArgumentParser, Namespace

from pederson.cli.common import add_input, check_outputs, read_problem
from pederson.plot import draw


def configure(parser: ArgumentParser) -> None:
    add_input(parser)
    parser.add_argument("-o", "--output", required=True, metavar="OUT", help="a .png, .svg or .pdf file")
    parser.add_argument("--window", metavar="LOW:HIGH,...", help="the range of each variable: --window=-1:4,0:9")
    parser.add_argument("--rule", help="the pivot rule for the path, as for solve")


def run(arguments: Namespace) -> int:
    check_outputs(arguments, arguments.output)
    window = None if arguments.window is None else [pair.split(":") for pair in arguments.window.split(",")]
    draw(read_problem(arguments), arguments.output, window=window, rule=arguments.rule)
    return 0
