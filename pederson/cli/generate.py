"""``pederson generate``."""

from argparse import SUPPRESS, ArgumentParser, Namespace
from collections.abc import Callable
from inspect import signature
from typing import Any

from pederson import formats, generators
from pederson.cli.common import add_json, check_outputs, json_text
from pederson.report import json_value
from pederson.system import Problem

KINDS: dict[str, tuple[Callable[..., Problem], str]] = {
    "random": (generators.random_problem, "random rows, as in Pederson's section 6"),
    "degenerate": (generators.degenerate_problem, "many rows through one vertex"),
    "hilbert": (generators.hilbert, "an ill-conditioned problem, least at all ones"),
    "tall-hilbert": (generators.tall_hilbert, "an ill-conditioned problem that needs pivots, least at all ones"),
    "polynomial-fit": (generators.polynomial_fit, "a best uniform fit by a polynomial, least at all ones"),
    "klee-minty": (generators.klee_minty, "a cube on which some rules visit every vertex"),
    "beale": (generators.beale, "Beale's cycling example"),
}
# Each parameter of a generator, as an argument. One that is left out keeps the generator's default.
ARGUMENTS: dict[str, tuple[str, dict[str, Any]]] = {
    "m": ("m", {"type": int, "metavar": "M", "help": "the number of rows"}),
    "n": ("n", {"type": int, "metavar": "N", "help": "the number of variables"}),
    "points": ("points", {"type": int, "metavar": "POINTS", "help": "the number of points; each gives two rows"}),
    "degree": ("degree", {"type": int, "metavar": "DEGREE", "help": "that of the polynomial"}),
    "pi": ("--pi", {"type": float, "help": "the chance that the origin, or the vertex, satisfies a row"}),
    "seed": ("--seed", {"type": int, "help": "default: 0"}),
    "entries": ("--entries", {"type": int, "metavar": "K", "help": "use whole numbers from -K to K"}),
    "tight": ("--tight", {"type": int, "metavar": "K", "help": "how many rows meet at the vertex"}),
    "optimal": (
        "--random-objective",
        {"action": "store_false", "dest": "optimal", "help": "do not aim the objective at the vertex"},
    ),
    "epsilon": ("--epsilon", {"help": "the tilt, between 0 and 1/2; default: 1/3"}),
    "scaled": ("--scaled", {"action": "store_true", "help": "make the largest coefficient slow too"}),
}


def configure(parser: ArgumentParser) -> None:
    kinds = parser.add_subparsers(dest="kind", metavar="KIND", required=True)
    for name, (generate, summary) in KINDS.items():
        kind = kinds.add_parser(name, help=summary, description=summary)
        for parameter in signature(generate).parameters:
            flag, settings = ARGUMENTS[parameter]
            kind.add_argument(flag, default=SUPPRESS, **settings)
        kind.add_argument("-o", "--output", metavar="OUT", help="default: standard output")
        kind.add_argument("--format", choices=formats.FORMATS, help="by default from the extension, or ine")
        add_json(kind)


def run(arguments: Namespace) -> int:
    check_outputs(arguments, arguments.output)
    options = {name: value for name, value in vars(arguments).items() if name in ARGUMENTS}
    problem = KINDS[arguments.kind][0](**options)
    if arguments.output is not None or not arguments.json:
        formats.write(problem, arguments.output or "-", arguments.format)
    if arguments.json:
        data = {"A": problem.system.A, "b": problem.system.b, "objective": problem.objective}
        print(json_text({name: json_value(data[name], "exact") for name in data} | {"sense": problem.sense}))
    return 0
