"""Exact vectors as bytes, which is how they pass to and from the compiled code. native/common/packing.h has the layout.

The compiled code computes with whole numbers times powers of two, and its vectors are rows and homogeneous points.
A positive multiple of either means the same, so other denominators are multiplied away.
"""

import math
import struct
import sys
from collections.abc import Iterator, Sequence
from fractions import Fraction

_COUNT = struct.Struct("=q")
_HEADER = struct.Struct("=3q")
_LIMB_BYTES = 8


def pack_vector(values: Sequence[Fraction | float | int]) -> bytes:
    """The values, times the least odd number that leaves only powers of two in their denominators."""
    entries = [(index, *value.as_integer_ratio()) for index, value in enumerate(values) if value]
    common = math.lcm(*(bottom for _, _, bottom in entries))
    twos = (common & -common).bit_length() - 1
    parts = [_COUNT.pack(len(entries))]
    for index, top, bottom in entries:
        whole = abs(top) * (common // bottom)
        limbs = (whole.bit_length() + 63) // 64
        parts.append(_HEADER.pack(index, -twos, limbs if top > 0 else -limbs))
        parts.append(_in_machine_order(whole.to_bytes(limbs * _LIMB_BYTES, "little")))
    return b"".join(parts)


def split_vectors(packed: bytes) -> list[bytes]:
    """Each packed vector by itself."""
    vectors, start = [], 0
    while start < len(packed):
        end = max((entry[-1] for entry in _entries(packed, start)), default=start + _COUNT.size)
        vectors.append(packed[start:end])
        start = end
    return vectors


def unpack_vectors(packed: bytes, length: int) -> list[list[int]]:
    """The vectors as whole numbers, all times the same power of two."""
    vectors = [list(_entries(vector, 0)) for vector in split_vectors(packed)]
    least_exponent = min((exponent for entries in vectors for _, _, exponent, _ in entries), default=0)
    unpacked = [[0] * length for _ in vectors]
    for vector, entries in zip(unpacked, vectors, strict=True):
        for index, mantissa, exponent, _ in entries:
            vector[index] = mantissa << (exponent - least_exponent)
    return unpacked


def _entries(packed: bytes, start: int) -> Iterator[tuple[int, int, int, int]]:
    """For each entry of the vector at ``start``: its index, mantissa and exponent, and where it ends."""
    (count,) = _COUNT.unpack_from(packed, start)
    end = start + _COUNT.size
    for _ in range(count):
        index, exponent, signed_limbs = _HEADER.unpack_from(packed, end)
        first = end + _HEADER.size
        end = first + abs(signed_limbs) * _LIMB_BYTES
        mantissa = int.from_bytes(_in_machine_order(packed[first:end]), "little")
        yield index, mantissa if signed_limbs > 0 else -mantissa, exponent, end


def _in_machine_order(limbs: bytes) -> bytes:
    """Between a little-endian number and its limbs as the machine holds them."""
    if sys.byteorder == "little":
        return limbs
    return b"".join(limbs[first : first + _LIMB_BYTES][::-1] for first in range(0, len(limbs), _LIMB_BYTES))
