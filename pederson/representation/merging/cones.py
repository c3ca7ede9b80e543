"""The merged facets of a cone, from the kernel's double description with a tolerance or from an exact cone's pieces."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pederson import native
from pederson.data.arrays import Array
from pederson.proof.enumerations.coincidence import representatives
from pederson.runtime.budget import Budget

SHARES_OF_NOISE = (1, 1 / 16, 8, 1 / 1000)
"""The tolerances that are tried in turn. With errors near the noise, one may be consistent where another is not."""
THINNEST_SOLID = 30
"""Times the tolerance. Generators that are nearer to a subspace may be flat."""
MOST_UNMERGED = 200_000
"""Of facets times generators. Beyond it the exact route is the quicker, if nothing has been merged."""
LEFT_AS_IT_IS = "parts that nearly coincide could not be merged within 1000 times the noise, and were left as they are"


class MergedCone(NamedTuple):
    """Facets, and for each the generators that are its corners: those from ``starts[k]`` on in ``members``."""

    facets: Array
    starts: Array
    members: Array

    @property
    def facet_of_members(self) -> Array:
        return np.repeat(np.arange(len(self.facets)), self.starts[1:] - self.starts[:-1])


def merged_cone(
    generators: Array, tolerances: Array, most_facets: int, budget: Budget, *, may_be_flat: bool, may_give_up: bool
) -> MergedCone | str:
    """Or "flat", "too large" or "nothing to merge". The generators' columns must be of like sizes."""
    thinnest = THINNEST_SOLID * tolerances.max() if may_be_flat else 0
    most_unmerged = MOST_UNMERGED if may_give_up else 2**62
    found = native.compiled.merged_facets(
        np.ascontiguousarray(generators), tolerances, thinnest, most_facets, most_unmerged, budget
    )
    if isinstance(found, str):
        return found
    facets = np.frombuffer(found[0]).reshape(-1, generators.shape[1])
    return MergedCone(facets, np.frombuffer(found[1], np.int64), np.frombuffer(found[2], np.intc))


def merged_pieces(pieces: Array, near: list[set[int]]) -> MergedCone:
    """From an exact cone's facets, and the generators that are near each.

    A piece that has all of another's represents it. Likewise a generator, with the facets that are left.
    """
    represented = representatives(dict(enumerate(near)), range(len(near)))
    staying = [k for k in range(len(near)) if k not in represented]
    facets_of: dict[int, set[int]] = {}
    for k in staying:
        for generator in near[k]:
            facets_of.setdefault(generator, set()).add(k)
    inside = representatives(facets_of, sorted(facets_of))
    faces = [sorted(near[k].difference(inside)) for k in staying]
    members = np.array([generator for face in faces for generator in face], np.intc)
    return MergedCone(pieces[staying], np.cumsum([0, *map(len, faces)]), members)
