"""Wrong values that suit the type of a right one. Each is a copy, so no data is changed in place.

A sealed object is never forged: it is handed on whole, or something else is put in its place.
"""

import copy
import inspect
import math
from collections.abc import Callable
from enum import Enum
from fractions import Fraction
from numbers import Number
from random import Random
from typing import Any, NamedTuple

import numpy as np

from pederson import Problem, System, Verdict
from pederson.data.packing import pack_vector, unpack_vectors
from pederson.options import Options
from pederson.proof.sealing import Answer, Sealed

SEARCHES = ("pederson.solving", "pederson.reduction", "pederson.representation", "pederson.engine", "pederson.searches")
"""An object of one of their classes may be put together in any way."""
SHARE_OF_NONES = 0.08
SHARE_OF_REARRANGEMENTS = 0.4
LONGEST_VECTOR, WIDEST_EXPONENT = 100, 10_000
LARGE = Fraction(1, 4)
"""As a noise or a tolerance, it wipes out features of the examples that the usual one must keep."""


class Parts(NamedTuple):
    """A compound value: its parts by name or by place, and the way to make a new one from them."""

    values: dict[Any, Any]
    assembled: Callable[[dict[Any, Any]], Any]

    def with_part(self, key: Any, value: Any) -> Any:
        return self.assembled(self.values | {key: value})


def parts_of(value: Any) -> Parts | None:
    kind = type(value)
    if isinstance(value, tuple) and hasattr(value, "_asdict"):
        return Parts(value._asdict(), lambda parts: kind(**parts))
    if isinstance(value, tuple | list | set | frozenset):
        return Parts(dict(enumerate(value)), lambda parts: kind(parts.values()))
    if isinstance(value, dict):
        return Parts(dict(value), kind)
    if isinstance(value, Sealed | Verdict | Enum):
        return None  # A verdict carries its own flag ``proven``, so to make one is to forge a seal.
    if isinstance(value, Answer | Problem):
        # Anyone may make these from any parts. The constructors name their fields, but for a conflict's rows.
        fields = {"rows": "conflict"}
        names = list(inspect.signature(kind).parameters)
        return Parts({name: getattr(value, fields.get(name, name), None) for name in names}, lambda new: kind(**new))
    if kind.__module__.startswith(SEARCHES) and hasattr(value, "__dict__") and not callable(value):
        return Parts(dict(vars(value)), lambda parts: _copy_with(value, parts))
    return None


def _copy_with(value: Any, fields: dict[str, Any]) -> Any:
    twin = copy.copy(value)
    vars(twin).update(fields)
    return twin


def can_change(value: Any) -> bool:
    """Whether ``changed`` has anything better to offer than None."""
    return isinstance(value, Number | np.bool_ | str | bytes | Enum | np.ndarray | System) or bool(parts_of(value))


def changed(value: Any, rng: Random) -> Any:
    if value is None:
        return rng.choice([0, 1, -1, True, [], {}])
    if rng.random() < SHARE_OF_NONES:
        return None
    if isinstance(value, bool | np.bool_):
        return not value
    if isinstance(value, Enum):
        return rng.choice([member for member in type(value) if member is not value])
    if isinstance(value, Number):
        return _changed_number(value, rng)
    if isinstance(value, str):
        return rng.choice([word for word in ("", "optimal", "infeasible", "unbounded", "min", "max") if word != value])
    if isinstance(value, bytes):
        return _changed_bytes(value, rng)
    if isinstance(value, np.ndarray):
        return _changed_array(value, rng)
    if isinstance(value, System):
        return _changed_system(value, rng)
    if isinstance(value, Options):
        return _changed_options(value, rng)
    return _changed_compound(value, rng)


def grafted(value: Any, donor: Any, rng: Random) -> Any:
    """The value with one part, perhaps of a part, taken from the donor. Failing that, the donor itself."""
    ours, theirs = parts_of(value), parts_of(donor)
    if ours is None or theirs is None:
        return donor
    keys = [key for key in ours.values if key in theirs.values and ours.values[key] is not theirs.values[key]]
    if not keys:
        return donor
    key = rng.choice(keys)
    part = theirs.values[key]
    return ours.with_part(key, part if rng.random() < 0.6 else grafted(ours.values[key], part, rng))


def changed_findings(kernel: Any, rows: Any, found: Any, rng: Random) -> Any:
    """The compiled walk's findings on these rows, with a wrong verdict, point, basis or multiplier."""
    verdicts, numbers, points, bases = found.evidence()
    parts = [verdicts, numbers, points, bases, found.multipliers()]
    k = rng.choice([k for k, part in enumerate(parts) if part])
    entries = np.frombuffer(parts[k], [np.uint8, np.intc, float, np.intc, float][k]).copy()
    place = rng.randrange(len(entries))
    entries[place] = _changed_number(entries[place], rng) if entries.dtype == float else rng.choice(list(entries))
    parts[k] = entries.tobytes()
    return kernel.claimed_classification(rows, *parts)


def _changed_number(number: Any, rng: Random) -> Any:
    if isinstance(number, int | np.integer):  # Most are the numbers of rows, so they stay near.
        whole = int(number)
        return rng.choice([other for other in (whole + 1, whole - 1, -whole, 2 * whole, 0, -1) if other != whole])
    # Some changes are plain, and some lie at the size of a noise or of a rounding.
    one = type(number)(1)
    steps = [sign * one / size for sign in (1, -1) for size in (1, 2000, 10**15)]
    others = [-number, 0 * number, 2 * number, number / 2, 250 * number, *(number + step for step in steps)]
    if isinstance(number, float):
        others += [math.nan, math.inf]
    return rng.choice([other for other in others if other != number] or [one])


def _rearranged(entries: list[Any], rng: Random) -> list[Any]:
    """With an entry dropped, repeated, exchanged with another or replaced by another; or with all of them dropped."""
    if not entries:
        return [0]
    i, j = rng.sample(range(len(entries)), 2) if len(entries) > 1 else (0, 0)
    dropped, repeated = entries[:i] + entries[i + 1 :], entries[: i + 1] + entries[i:]
    exchanged, replaced = entries.copy(), entries.copy()
    exchanged[i], exchanged[j], replaced[i] = entries[j], entries[i], entries[j]
    return rng.choice([dropped, dropped, repeated, [], *([exchanged, replaced] if i != j else [])])


def _changed_compound(value: Any, rng: Random) -> Any:
    parts = parts_of(value)
    if parts is None:
        return None
    keys = list(parts.values)
    if not keys or rng.random() < SHARE_OF_REARRANGEMENTS:
        if type(value) in (list, tuple, set, frozenset):
            return type(value)(_rearranged(list(value), rng))
        if isinstance(value, dict):
            return type(value)(_with_changed_key(value, rng))
    key = rng.choice([key for key in keys if can_change(parts.values[key]) or rng.random() < 0.3] or keys)
    return parts.with_part(key, changed(parts.values[key], rng))


def _with_changed_key(table: dict[Any, Any], rng: Random) -> dict[Any, Any]:
    """With an entry dropped, moved to another row, or repeated there."""
    if not table:
        return {0: 1}
    key = rng.choice(list(table))
    without = {other: entry for other, entry in table.items() if other != key}
    moved = {_changed_number(key, rng): table[key]} if isinstance(key, int) else {}
    return rng.choice([without, without | moved, table | moved if moved else {}])


def _changed_array(array: np.ndarray, rng: Random) -> Any:
    if array.size == 0 or array.ndim == 0:
        return np.ones([length or 1 for length in array.shape] or [1], array.dtype)
    kind = rng.random()
    if kind < 0.2:
        return array[_rearranged(list(range(len(array))), rng)]
    if kind < 0.4 and array.dtype != bool:
        return array * rng.choice([-1, 0, 2])
    copied, place = array.copy(), rng.randrange(array.size)
    entry = array.flat[place]
    copied.flat[place] = not entry if array.dtype == bool else _changed_number(entry, rng)
    return copied


def _changed_bytes(data: bytes, rng: Random) -> bytes:
    """Packed vectors are changed as vectors, since a stray exponent would only ask for billions of digits.

    Other bytes may hold floats or whole numbers, and are read as either; or failing that, as flags.
    """
    if vectors := _packed_vectors(data):
        return b"".join(map(pack_vector, _changed_array(np.array(vectors, dtype=object), rng).tolist()))
    kinds: list[Any] = [np.float64, np.int64, np.int32] if len(data) % 8 == 0 else [np.int8]
    return _changed_array(np.frombuffer(data, rng.choice(kinds)), rng).tobytes()


def _packed_vectors(data: bytes) -> list[list[int]] | None:
    """None unless the bytes are laid out as native/common/packing.h says, with numbers of a sensible size."""
    words, length = np.frombuffer(data, np.int64, len(data) // 8).tolist(), 0
    while words:
        count, *words = words
        for _ in range(count):
            if len(words) < 4:
                return None
            index, exponent, limbs, *words = words
            if not (0 <= index < LONGEST_VECTOR and abs(exponent) < WIDEST_EXPONENT and 0 < abs(limbs) <= len(words)):
                return None
            words, length = words[abs(limbs) :], max(length, index + 1)
    return unpack_vectors(data, length) if length and len(data) % 8 == 0 else None


def _changed_system(system: System, rng: Random) -> System:
    A, b, equalities, m = np.array(system.A), np.array(system.b), set(system.equalities), system.shape[0]
    if m == 0:
        return System(np.ones((1, system.shape[1])), [0])
    kind = rng.random()
    if kind < 0.35:
        rows = _rearranged(list(range(m)), rng)
        return System(A[rows], b[rows], [place for place, row in enumerate(rows) if row in equalities])
    if kind < 0.5:
        return System(A, b, equalities ^ {rng.randrange(m)})
    entries = A if kind < 0.75 and A.size else b
    place = rng.randrange(entries.size)
    entries.flat[place] = _changed_number(Fraction(entries.flat[place]), rng)
    return System(A, b, equalities)


def _changed_options(options: Options, rng: Random) -> Options:
    others = [
        options._replace(noise=LARGE),
        options._replace(tolerance=LARGE),
        options._replace(noise=2 * options.noise, tolerance=2 * options.tolerance),
        options._replace(noise=options.tolerance, tolerance=options.noise),
        options._replace(precision="float", noise=Fraction(0)),
        options.exact(),
    ]
    return rng.choice([other for other in others if other != options])
