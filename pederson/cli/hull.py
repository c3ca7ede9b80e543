"""``pederson hull``."""

from argparse import ArgumentParser, Namespace

from pederson import formats
from pederson.cli import answering, describing
from pederson.cli.common import read_points
from pederson.representation.hulls import convex_hull


def configure(parser: ArgumentParser) -> None:
    describing.add_options(parser, "write the minimal system; the extension gives the format", of_points=True)


def run(arguments: Namespace) -> int:
    answering.check_options(arguments, output_may_be_input=False)
    if arguments.output is not None:
        formats.format_for(arguments.output)
    generators, names = read_points(arguments)
    with describing.run_options(arguments, sum(len(part) for part in generators if part is not None)) as options:
        hull = convex_hull(*generators, variable_names=names, **options)
    return describing.finish_with_rows(arguments, hull)
