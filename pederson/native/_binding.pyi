"""The compiled routines. Packed vectors are as in pederson.data.packing, and other bytes hold C's doubles or ints."""

from collections.abc import Callable, Sequence
from typing import Any, final

from pederson.data.arrays import Array
from pederson.proof.claim import Claim
from pederson.runtime.budget import Budget

_Basis = list[int | None]
_Claim = tuple[str, _Basis, int, int]

def choose_routines(wide: bool) -> None: ...
def instructions() -> str: ...

# The proof.

@final
class Rows:
    """A system's rows, exactly and as their nearest floats. Exact rows may have been scaled by powers of two."""

    @property
    def shape(self) -> tuple[int, int]: ...
    def constant_rows(self) -> dict[int, int]:
        """The rows that contain no variable, and the signs of their constants."""

    def restricted(
        self, equalities: Sequence[int], frame: bytes, directions: int, budget: Budget
    ) -> tuple[Rows, list[int]] | None:
        """All the rows in a frame's variables, and those of its directions that some row depends on.

        None unless the frame is proven to span just the points at which the equalities are zero.
        """

    def cancel(self, rows: Sequence[int], weights: bytes) -> bool:
        """Whether the weights are positive, and make these rows add up to nothing."""

    def doubtful_rows(self, point: Array, with_constants: bool) -> list[int]:
        """The rows that error bounds do not prove positive at a point, or along it without their constants."""

def float_rows(A: Array, b: Array) -> Rows: ...
def exact_rows(packed: bytes, m: int, n: int) -> Rows: ...
def decimal_rows(A: Array, b: Array, other_rows: dict[int, bytes], check_time: Callable[[], None]) -> Rows:
    """From the records of two ``DecimalArray``s. A row that holds other numbers is given packed as well."""

def scan_text(
    text: bytes, format: str, columns: bytes, separator: int, decimal_mark: int
) -> tuple[int, bytes, bytes, list[str]]:
    """The length of the ordinary lines that the text starts with, and the Scan of them (reading/scan.h)."""

@final
class CompiledClaim:
    def __init__(self, rows: Rows, objective: Rows, equalities: Sequence[int], claim: Claim) -> None: ...
    def bounded_vertex(self, budget: Budget) -> bytes | None:
        """None unless error bounds prove the claim. For an optimum: x in floats, and then bounds on its errors."""

    def proven_numbers(
        self,
    ) -> tuple[list[int] | None, list[int] | None, list[tuple[int | None, int]], list[int]] | None:
        """What ``find_exact_answer`` found, if that proves the claim: the point, the ray, and the weights.

        Each weight comes multiplied by an entry of its row. The list gives those rows, None standing for the
        objective, and the entries' places. The last weight is that of the objective or of the witness.
        """

@final
class Ledger:
    """What has been proven about each row. Evidence that fails a check changes nothing."""

    @property
    def rows(self) -> Rows: ...
    @property
    def found(self) -> Classification: ...
    @property
    def verdicts(self) -> bytes: ...
    def check_redundant(self, threads: int, budget: Budget) -> None: ...
    def check_facets(self, threads: int, budget: Budget) -> None: ...
    def check_box(self, half_widths: Any, bases: Any, multipliers: Any) -> bool: ...
    def check_exact_point(self, row: int, point: bytes) -> bool: ...
    def check_exact_weights(self, row: int, cited_rows: Sequence[int], weights: bytes) -> bool:
        """The weights are those of the cited rows, and then the row's own."""

    def proven_facets(self) -> list[int] | None:
        """None unless every row is proven to be a facet or to be redundant."""

    def exact_points(self) -> dict[int, bytes]:
        """The points of the facets that were proven in more digits."""

def open_ledger(rows: Rows, found: Classification) -> Ledger | None:
    """None unless every row is proven positive at the centre that was found, or is a constant that holds."""

def other_rows(m: int, first: Sequence[int], second: Sequence[int]) -> list[int]:
    """The rows that are in neither list."""

def is_nested(
    inner: Array, corners: Array, rows: Array, boundary: Any, rows_are_needed: bool, most_faces: int, budget: Budget
) -> bool | None:
    """Whether error bounds show what proof/merging/nesting.py says, or None if they stopped in doubt at (N4).

    ``boundary`` is a ``Boundary`` in floats."""

def outer_reach(weights: tuple[Array, Array], corners: Array, outer: Array, point_count: int, slice: Array) -> float:
    """(N7) of docs/polyhedra-proofs.md. The weights are a frame's ``float_weights``."""

def greatest_gap(weights: tuple[Array, Array], first: Array, second: Array) -> float:
    """Likewise a bound on the distances between two lists of points, pair by pair."""

def small_residuals(
    targets: Array, left: Array, right: Array, allowed: float, scales: Array | None
) -> tuple[list[float], list[int]]:
    """For ``targets - left @ right``: bounds by column on the rows that are certainly within ``allowed`` times their
    scale, and the numbers of the other rows."""

def rays_on_any(starts: bytes, rows: bytes, is_chosen: Array) -> bytes:
    """For each ray of a cone's incidence, whether it lies on one of the chosen rows."""

def facet_marks(starts: bytes, rows: bytes, row_count: int, dimension: int) -> bytes:
    """For each row, whether it is the first for a facet. The cone must have two rays or more."""

def rays_in_floats(rays: Array, errors: Array, chosen: Array, as_points: bool) -> tuple[bytearray, list[int]]:
    """The chosen rays as points or as rows; and the places of those whose errors may be too large."""

def enclose_rays(
    rows: Rows,
    equalities: Sequence[int],
    starts: bytes,
    on_rows: bytes,
    chosen: Sequence[int],
    floats: Array,
    errors: Array,
    budget: Budget,
) -> tuple[bytes, bytes]:
    """New floats and errors for the chosen rays, of which these are the old ones. Only the simple ones change."""

def lengths_above(A: Array) -> bytes | None:
    """For each row two floats, whose sum is its length rounded up in the 68th bit. None if one is out of range."""

def decimals_as_floats(records: Array) -> bytes:
    """The nearest ones, or NaN for a record whose exponent is large."""

def at_unit_normals(rows: Array) -> bytes:
    """Each row over the largest size of an entry before its last."""

def describe_cone(
    rows: Rows, order: Array, equality_count: int, follows_order: bool, most_rays: int, threads: int, budget: Budget
) -> dict[str, Any] | None:
    """The fields of ConeAnswer and ConeArrays (cones/interface.h); or only the lines, if there are any.

    None if a stage had more than ``most_rays``.
    """

def exact_rays(
    rows: Rows,
    basis: Sequence[int],
    equality_rank: int,
    starts: Array,
    incidence: Array,
    chosen: Sequence[int],
    as_floats: bool,
    budget: Budget,
) -> Any:
    """Some of those rays, as lists of whole numbers, or rounded as bytes."""

def measure_in_floats(
    points: Array,
    point_share: float,
    dimension: int,
    starts: Array,
    members: Array,
    of_boundary: bool,
    scales_apart: bool,
    budget: Budget,
) -> tuple[float, int, float, list[float], float] | None:
    """From the fields of a MeasureQuestion, those of a Measure (sets/measures.h). None if floats will not do."""

def satisfy_rows(rows: Rows, generators: Rows, budget: Budget) -> bytes:
    """For each point or ray, whether no row is negative at it."""

# The search.

def merged_hull(generators: Array, settings: tuple[Any, ...], budget: Budget) -> Any:
    """An outline's bytes and the corners' numbers; or the rays that span lines; or the number of a ``NoProposal``.

    The settings are the last fields of a ProposalQuestion (search/interface.h).
    """

def plain_frame(generators: Array, noise: float, ray_length: float) -> tuple[list[int], bytes] | None:
    """A frame's ``dependent`` and ``slopes``, through the first point. None if the noise leaves a doubt.

    The arguments are those of a SpanQuestion (search/interface.h).
    """

def plain_lines(rows: Array, noise: float) -> tuple[list[int], bytes] | None:
    """Likewise ``along`` and ``leans``, for the lines on which the normals vanish."""

def is_plain(found: Classification, noise: float) -> bool:
    """Whether the noise would change none of the verdicts, and exact arithmetic would find no close call in them."""

def shows_no_tie(A: Array, b: Array, are_generators: bool, noise: float, budget: Budget) -> bool:
    """Whether a short look (search/general_position.h) finds these rows, or points and rays, in general position."""

def has_close_facets(A: Array, b: Array, is_corner: bytes, facets: Array, noise: float, rule: Any) -> bool:
    """As in representation/merging/closeness.py, whose ``Closeness`` is the rule."""

def has_close_vertices(
    A: Array, b: Array, is_facet: bytes, generators: Array, at_infinity: Array, is_flat: bool, noise: float, rule: Any
) -> bool:
    """Likewise. The generators are a cone's rays, of which some are said to be no points. Unless the set is
    meant to be flat, a row that is thin at their centre counts too."""

def merged_vertices(rows: Array, settings: tuple[Any, ...], budget: Budget) -> Any:
    """An outline's bytes, those of the corners and the inner ones, and whether the set is thick; or as above."""

def solve(
    rows: Rows, objective: Rows, equalities: Sequence[int], start: Sequence[int], budget: Budget
) -> tuple[_Claim, bytes] | None:
    """Maximise in floats. With the claim come x, the basis's multipliers and the ray. None if rounding defeats it."""

def optimum_holds(rows: Rows, gain: Array, x: Array, multipliers: Array, tight: Sequence[int], share: float) -> bool:
    """Whether an optimum in floats holds, up to this share of each sum's terms. The tight rows must be zero at x."""

def solve_in_more_digits(
    rows: Rows, objective: Rows, equalities: Sequence[int], start: Sequence[int], limbs: int, budget: Budget
) -> _Claim | None:
    """The same in floats of ``limbs`` times 64 bits."""

def find_exact_answer(claim: CompiledClaim, budget: Budget) -> bool:
    """Give the claim its exact numbers, if any fit it. False if FLINT would be quicker."""

@final
class Classification:
    """What the walk believes of each row. If it saw no interior, the largest ball in the set says why."""

    has_interior: bool
    holds_lines: bool
    centre: list[float]
    scales: list[float]
    """The walk's variable j is the user's divided by ``scales[j]``. The radius and the size are in those units."""
    radius: float
    """Negative if the set is empty, and NaN if no ball was found."""
    centre_size: float

    def rows_at_ball(self) -> dict[int, float]:
        """The rows that hold the ball in, with weights under which their unit normals cancel."""

    def opposite_rows(self, thinnest: float) -> list[tuple[int, int, float]]:
        """Pairs that face each other at the ball, and the thickness between them as a share of the centre's size."""

    def facets(self) -> list[int]: ...
    def evidence(self) -> tuple[bytes, bytes, bytes, bytes]:
        """The verdicts; for each row the number of its point or basis; the centre and then the points; the bases."""

    def multipliers(self) -> bytes:
        """For each row n numbers, which for a redundant one are its multipliers on its basis."""

    def holds_in_floats(self, constant_sizes: Array | None, budget: Budget) -> bool:
        """Whether every row has a verdict, and its evidence holds up to rounding."""

    def renumbered(self, rows: Rows, former_rows: Array) -> Classification:
        """The same findings as a guess about other rows, of which row i is much like ``former_rows[i]`` here."""

    def find_box(self, budget: Budget) -> tuple[bytes, bytes, bytes] | None:
        """The arguments of ``Ledger.check_box``, or None if the set seems unbounded."""

def classify_rows(
    rows: Rows,
    threads: int,
    budget: Budget,
    least_thickness: float,
    stop_at_lines: bool = True,
    balance_columns: bool = True,
) -> Classification:
    """Clarkson's walk. It needs a ball whose radius is ``least_thickness`` times its distance from the origin.

    With no threads it stops at the centre.
    """

def claimed_classification(
    rows: Rows, verdicts: bytes, evidence: bytes, points: bytes, bases: bytes, multipliers: bytes
) -> Classification:
    """Findings from any source, laid out as a Classification gives them, for putting to the proof."""

def settle_rows(ledger: Ledger, threads: int, budget: Budget) -> None:
    """Put the walk's evidence to the ledger, and look for exact evidence on the rows that this leaves open."""

def eliminate_exactly(rows: Rows, chosen: Sequence[int], budget: Budget) -> tuple[_Basis, bytes]:
    """Make the chosen rows basic, as far as each is independent of those before.

    The frame has a direction for each variable that stays free, and then the vertex.
    """

def find_cancellation(rows: Rows, chosen: Sequence[int], budget: Budget) -> tuple[list[int], bytes] | None:
    """Those of the chosen rows whose coefficients cancel with the last one's, and their weights."""

def find_long_reason(
    rows: Rows,
    scales: Sequence[float],
    row: int,
    kept_count: int,
    equality_count: int,
    start: Sequence[int],
    half_widths: Sequence[float],
    budget: Budget,
) -> tuple[list[int], bytes, float] | None:
    """Rows, their weights and the room that those leave, as native/search/long_reasons.h has them."""

def column_scales(rows: Rows) -> list[float]: ...
def eliminate_in_floats(
    rows: Rows, scales: Array, chosen: Sequence[int], least_pivot: float, budget: Budget
) -> tuple[_Basis, bytes]:
    """The basis, and then the n x n edges, the factors and the origin of a FloatFrame (search/interface.h)."""

def float_normals(rows: Rows) -> bytes:
    """The m x n coefficients, as their nearest floats."""

def packed_rows(rows: Rows) -> bytes:
    """As packed vectors, each with its constant last."""

def has_short_numbers(rows: Rows) -> bool:
    """Whether every number leaves the last bits of its float unused, as whole numbers of ordinary size do."""
