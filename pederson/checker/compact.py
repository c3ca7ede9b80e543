"""The checker of version 2, the compact certificate of a minimal system. It uses the standard library alone.

Version 1 gives each redundant row weights that make it up exactly, and those are long. Here a reason may instead be

- short weights, which leave a remainder that a box around the kept system bounds (Neumaier and Shcherbina 2004); or
- just the rows, for which the weights are then worked out.

All else is checked as in version 1. docs/certificates.md has the format.
"""

import math
import re
from fractions import Fraction
from typing import Any

from pederson.checker import basic, noise
from pederson.checker.basic import Data, Row, dot, read_number, read_rows, read_vector, require, scaled_to_whole
from pederson.checker.sign_filter import SignFilter

VERSION = 2
_CLAIM = ("reduce", "feasible")
_DECIMAL = re.compile(r"(-?[0-9]{1,30})(?:\.([0-9]{1,30}))?(?:e([-+]?[0-9]{1,3}))?")

Weights = dict[int, tuple[int, int]]
"""By row, a numerator and a positive denominator. Fractions would take ten times as long."""


def check(data: Data, certificate: dict[str, Any]) -> None:
    """Return if ``certificate`` proves its whole claim about ``data``; raise CertificateError otherwise."""
    kind = noise if certificate.get("format") == noise.FORMAT else basic
    require("box" in certificate, "version: 2 is for a minimal system, and needs the field box")
    fields = noise.fields_of(certificate) if kind is noise else basic.FIELDS
    basic.read_header(data, certificate, kind.FORMAT, VERSION, {_CLAIM: fields[_CLAIM] | {"box"}})
    kind.check_reduction(data, certificate, CompactKeptSystem)


class CompactKeptSystem(basic.KeptSystem):
    def __init__(self, data: Data, certificate: Any, equalities: list[int], facets: list[int]) -> None:
        super().__init__(data, certificate, equalities, facets)
        self._whole_rows = {k: scaled_to_whole(data.rows[k]) for k in self.kept}
        self._numbers = {str(k): k for k in self.kept}
        self._facet_numbers, self._filter = facets, SignFilter(list(self.facets.values()), len(data.objective))
        self._box: tuple[list[int], int] | None = None
        if certificate["box"] is not None:
            self._check_box(certificate["box"], read_vector(data, certificate["interior"], "interior"))

    def violated_facets(self, point: list[int]) -> list[int]:
        doubtful = (self._facet_numbers[position] for position in self._filter.doubtful_rows(point))
        return [i for i in doubtful if dot(self.facets[i], point) < 0]

    def shortfall(self, row: Row, reason: Any, place: str, tilt: Fraction = basic.NO_TILT) -> Fraction:
        """The row is at least minus this wherever the kept rows hold, within the box.

        There, row = weighted sum + remainder. The sum is not negative, and with half-widths w the remainder r is at
        least its constant less the sum of |r[j]| w[j]. Coefficients that the tilt covers need no box.
        """
        self.data.on_step()
        weights = self._solved(row, reason, place) if isinstance(reason, list) else self._read(reason, place)
        for k, (top, _) in weights.items():
            if top < 0 and k not in self.equalities:
                raise basic.CertificateError(f"{place}: the weight of row {k} has the wrong sign")
        (*coefficients, constant), scale = self._remainder(row, weights)
        if max(map(abs, coefficients), default=0) * tilt.denominator <= tilt.numerator * scale:
            return Fraction(-constant, scale)
        if self._box is None:
            raise basic.CertificateError(f"{place}: the coefficients do not add up, and there is no box")
        half_widths, box_scale = self._box
        return Fraction(dot(map(abs, coefficients), half_widths) - constant * box_scale, scale * box_scale)

    def _check_box(self, box: Any, interior: Row) -> None:
        """The kept system lies in the box |x[j]| <= w[j].

        It is convex, and ``check_minimal`` shows that it holds the interior point, which is inside the box. So to leave
        the box it would have to touch a side. But within the box, each side's row w[j] ± x[j] is positive on it.
        """
        n = len(interior)
        is_whole = isinstance(box, list) and len(box) == n and all(isinstance(e, list) and len(e) == 3 for e in box)
        require(is_whole, "box: expected a half-width and two reasons for each variable")
        half_widths = [Fraction(*_read_ratio(text, "box")) for text, _, _ in box]
        require(
            all(abs(x) < w for x, w in zip(interior, half_widths, strict=True)), "box: the interior point is outside"
        )
        self._box = scaled_to_whole(half_widths)
        for j, (_, below, above) in enumerate(box):
            for sign, reason in ((1, below), (-1, above)):
                side = [*(Fraction(sign * (k == j)) for k in range(n)), half_widths[j]]
                place = f"box, variable {j}"
                require(self.shortfall(side, reason, place) < 0, f"{place}: the set is not shown to stay inside")

    def _read(self, reason: Any, place: str) -> Weights:
        require(isinstance(reason, dict), f"{place}: expected weights by row, or a list of rows")
        require(reason.keys() <= self._numbers.keys(), f"{place}: only kept rows may be used")
        return {self._numbers[key]: _read_ratio(text, place) for key, text in reason.items()}

    def _solved(self, row: Row, reason: list[Any], place: str) -> Weights:
        """Weights on the listed rows that make up the row's coefficients. They are checked like any others."""
        cited = read_rows(self.data, reason, place)
        require(self.kept.issuperset(cited), f"{place}: only kept rows may be used")
        require(len(cited) < len(row), f"{place}: there are more rows than variables")
        whole, scale = scaled_to_whole(row)
        columns = [self._whole_rows[k][0][:-1] for k in cited]
        solution, determinant = _solve(
            [list(line) for line in zip(*columns, whole[:-1], strict=True)], self.data, place
        )
        return {k: (z * self._whole_rows[k][1], determinant * scale) for k, z in zip(cited, solution, strict=True)}

    def _remainder(self, row: Row, weights: Weights) -> tuple[list[int], int]:
        """The row less the weighted sum of rows, as whole numbers and their positive common denominator."""
        whole, scale = scaled_to_whole(row)
        terms, tops, bottoms = [whole], [1], [scale]
        for k, (top, bottom) in weights.items():
            whole, scale = self._whole_rows[k]
            terms.append(whole)
            tops.append(-top)
            bottoms.append(bottom * scale)
        common = math.lcm(*bottoms)
        factors = [top * (common // bottom) for top, bottom in zip(tops, bottoms, strict=True)]
        return [dot(factors, column) for column in zip(*terms, strict=True)], common


def _solve(equations: list[list[int]], data: Data, place: str) -> tuple[list[int], int]:
    """Numerators, and their positive denominator, by fraction-free elimination (Bareiss 1968). Sides come last.

    Nothing rests on this being right, and equations beyond the number of unknowns are ignored.
    """
    triangle, last_pivot = [], 1
    for _ in range(len(equations[0]) - 1 if equations else 0):
        chosen = next((k for k, line in enumerate(equations) if line[0]), None)
        if chosen is None:
            raise basic.CertificateError(f"{place}: the rows are dependent")
        pivot, *pivot_line = equations.pop(chosen)
        for k, (factor, *line) in enumerate(equations):
            data.on_step()
            equations[k] = [(pivot * a - factor * b) // last_pivot for a, b in zip(line, pivot_line, strict=True)]
        triangle.append((pivot, pivot_line))
        last_pivot = pivot
    determinant = abs(last_pivot)
    solution: list[int] = []
    for pivot, (*coefficients, side) in reversed(triangle):
        solution.insert(0, (determinant * side - dot(coefficients, solution)) // pivot)
    return solution, determinant


def _read_ratio(text: Any, place: str) -> tuple[int, int]:
    """A number of version 1, or a short decimal such as ``-2.5e-07``."""
    match = _DECIMAL.fullmatch(text) if isinstance(text, str) else None
    if match is None:
        return read_number(text, place).as_integer_ratio()
    whole, decimals, power = match.groups("")
    digits, exponent = int(whole + decimals), int(power or 0) - len(decimals)
    return (digits * 10**exponent, 1) if exponent >= 0 else (digits, 10**-exponent)
