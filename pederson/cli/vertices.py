"""``pederson vertices``."""

from argparse import ArgumentParser, Namespace

from pederson.cli import answering, describing
from pederson.cli.common import read_problem
from pederson.formats.generator_files import generator_format_for, write_generators
from pederson.representation.enumeration import vertices
from pederson.status import Status


def configure(parser: ArgumentParser) -> None:
    describing.add_options(parser, "write the points, rays and lines to an .ext file, or the points to a .csv file")


def run(arguments: Namespace) -> int:
    answering.check_options(arguments, output_may_be_input=False)
    format = None if arguments.output is None else generator_format_for(arguments.output)
    system = read_problem(arguments).system
    with describing.run_options(arguments, system.shape[0]) as options:
        found = vertices(system, **options)
    describing.show(arguments, found)
    if arguments.output is not None and found.status is not Status.LIMIT:
        write_generators(found, arguments.output, format)
    return answering.finish(arguments, found)
