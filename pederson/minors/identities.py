"""(8.7)-(8.10), held against the engine's pivots."""

from collections.abc import Iterable

import numpy as np

from pederson.arithmetic import Precision
from pederson.minors.report import Report, compare
from pederson.minors.table import Canonical, Interchange, table_of
from pederson.runtime.float_mode import in_default_float_mode
from pederson.system import Problem, System


@in_default_float_mode
def check_identities(
    system: System | Problem,
    interchanges: Iterable[Interchange] | int | None = None,
    *,
    precision: Precision = "exact",
    gamma: float | None = None,
    base: int | None = None,
) -> Report:
    """Test (8.7)-(8.10): compute a table from minors and by ``Tableau.pivot``, and compare them formula by formula.

    The report has ``holds``, the ``interchanges`` made, and in ``checks`` the ``entries``, ``residual`` and ``holds``
    of each formula. A square system has no row left to interchange once it is in canonical form, so ``holds`` is
    None; ``canonical_system(A)`` puts the matrix itself to the test.

    Args:
        system: It is brought to canonical form first.
        interchanges: Pairs ``(row, coordinate)``; or how many to choose, each on the largest entry left.
            By default up to four are chosen.
        precision: As for ``solve``.
        gamma: As for ``solve``.
        base: As for ``solve``.

    >>> from pederson.minors import canonical_system, check_identities
    >>> print(check_identities(canonical_system([[1, 2, 3], [4, 5, 7]]), [(2, 0)]))
            entries  largest residual  verdict
    (8.7)         2                 0    holds
    (8.8)         1                 0    holds
    (8.9)         2                 0    holds
    (8.10)        1                 0    holds
    """
    canonical = Canonical(system, precision, gamma, base)
    with canonical.arithmetic.rounding():
        K, L = canonical.split(interchanges)
        pivoted = table_of(canonical.pivoted(K, L))
        checks = {
            name: compare([(entries, pivoted[np.ix_(rows, columns)])], canonical.arithmetic)
            for name, (rows, columns, entries) in canonical.blocks(K, L).items()
        }
    return Report(list(zip(K, L, strict=True)), checks, canonical.rank_warning)
