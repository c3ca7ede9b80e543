"""Between our objects and the checker's plain data."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from pederson.checker import basic
from pederson.checker import compact as compact_checker
from pederson.checker import noise as noise_checker
from pederson.checker import polyhedra as polyhedra_checker
from pederson.data.arrays import as_fractions
from pederson.data.generator_lists import Generators, generator_rows
from pederson.data.rationals import format_fraction
from pederson.runtime.budget import check_time, timed
from pederson.runtime.float_mode import in_default_float_mode
from pederson.system import Problem, System, as_problem, sense_sign

Certificate = dict[str, Any]


@in_default_float_mode
def check_certificate(subject: Problem | System | Generators, certificate: Certificate) -> None:
    """Return if a certificate proves its claim, and raise ``CertificateError`` if not. No solver is run.

    Args:
        subject: The problem or system that the claim is about; or for a hull, the ``Generators``.
        certificate: What a result's ``certificate()`` gave, perhaps after a trip through JSON.

    >>> from pederson import System, check_certificate, reduce
    >>> system = System([[1], [2]], [0, 1])
    >>> check_certificate(system, reduce(system).certificate())
    """
    is_of_hull = isinstance(certificate, dict) and certificate.get("question") == "hull"
    basic.require(is_of_hull == isinstance(subject, Generators), "question: a hull, and no other, is of Generators")
    data = _data(as_problem(generator_rows(subject) if isinstance(subject, Generators) else subject))
    if isinstance(certificate, dict) and certificate.get("format") == polyhedra_checker.FORMAT:
        polyhedra_checker.check(data, certificate, _check_solution_or_reduction)
    else:
        _check_solution_or_reduction(data, certificate)


def _check_solution_or_reduction(data: basic.Data, certificate: Certificate) -> None:
    basic.require(isinstance(certificate, dict), "this is not a certificate")
    if certificate.get("version") == compact_checker.VERSION:
        compact_checker.check(data, certificate)
    else:
        (noise_checker if certificate.get("format") == noise_checker.FORMAT else basic).check(data, certificate)


def passes(subject: Problem | System | Generators, certificate: Certificate) -> bool:
    try:
        check_certificate(subject, certificate)
    except basic.CertificateError:
        return False
    return True


def certificate_for(subject: Problem | System, question: str, status: str, **fields: Any) -> Certificate:
    kind = noise_checker if "noise" in fields else basic
    header = {"format": kind.FORMAT, "version": compact_checker.VERSION if "box" in fields else kind.VERSION}
    system = basic.fingerprint(_data(as_problem(subject)))
    return header | {"system": system, "question": question, "status": str(status)} | plain(fields)


def plain(value: Any) -> Any:
    """As JSON data."""
    if isinstance(value, str | int):
        return value
    if isinstance(value, Mapping):
        return {str(key): plain(entry) for key, entry in timed(value.items())}
    if isinstance(value, list | np.ndarray):
        return [plain(entry) for entry in value]
    return format_fraction(value) if isinstance(value, Fraction) else value


def _data(problem: Problem) -> basic.Data:
    system = problem.system
    objective = np.zeros(system.shape[1]) if problem.objective is None else problem.objective
    rows = as_fractions(np.column_stack([system.stored_A, system.stored_b])).tolist()
    return basic.Data(
        rows, set(system.equalities), [*as_fractions(objective), problem.constant], sense_sign(problem), check_time
    )
