"""``pederson study``."""

from argparse import ArgumentParser, Namespace
from importlib import import_module

from pederson.studies import NAMES
from pederson.studies.bench.command import add_options, carry_out


def configure(parser: ArgumentParser) -> None:
    studies = parser.add_subparsers(metavar="NAME", required=True)
    for name in NAMES:
        study = import_module(f"pederson.studies.{name}").STUDY
        command = studies.add_parser(name, help=study.question, description=study.question)
        add_options(command, study)
        command.set_defaults(study=study)


def run(arguments: Namespace) -> int:
    return carry_out(arguments.study, arguments)
