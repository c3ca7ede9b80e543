/* Proving that the cone of some rows lies between two cones of generators, with no enumeration and no linear program.
 * The labels (N1) to (N6) are those of docs/polyhedra-proofs.md. Every test is written so that NaN fails it. */
#pragma once
#include "../common/float_mode.h"
#include "../common/panels.h"
#include "descent.h"
#include "interface.h"
#include "lattice.h"

enum { MOST_ROWS_OF_SMALL_LATTICE = 1000 };
/* A smaller share of a product of two entries could underflow. */
static const double LEAST_SHARE = 0x1p-200;

INLINE int corners_on_row(const Nesting *n, int row) { return (int)(n->starts[row + 1] - n->starts[row]); }

/* `rounded_dot` for a panel of vectors at once. */
INLINE void rounded_dots(const Panels *panels, int first, const double *p, Vector middles[GROUP], Vector radii[GROUP]) {
    const double *panel = panels_row(panels, first);
    EACH_VECTOR(v) middles[v] = radii[v] = vector_splat(0);
    for (int j = 0; j <= panels->n; j++)
        EACH_VECTOR(v) {
            Vector entries = AT(panel + PANEL * j + v * LANES);
            middles[v] += p[j] * entries;
            radii[v] += fabs(p[j]) * vector_magnitude(entries);
        }
    EACH_VECTOR(v) radii[v] *= product_error_share(panels->n + 1);
}

/* A bit for each vector of a panel, and none for what fills up the last. */
INLINE unsigned panel_members(const Panels *panels, int first) { return (1u << MIN(PANEL, panels->count - first)) - 1; }

/* They are empty if memory ran out. */
static Panels in_panels(VectorList list, int length, Arena *arena) {
    Panels panels = take_panels(arena, length - 1, list.count);
    for (int k = 0; panels.entries && k < list.count; k++)
        panels_append_row(&panels, vector_at(list, k, length), vector_at(list, k, length)[length - 1]);
    return panels;
}

/* (N1): every row holds at every inner generator. */
static Outcome rows_hold_inside(const Nesting *n, const Panels *rows, Budget *budget) {
    for (int i = 0; i < n->inner.count; i++) {
        if (budget_interrupted(budget, (int64_t)rows->count * n->length)) return STOPPED;
        for (int first = 0; first < rows->count; first += PANEL) {
            Vector middles[GROUP], radii[GROUP];
            unsigned holding = 0;
            rounded_dots(rows, first, vector_at(n->inner, i, n->length), middles, radii);
            EACH_VECTOR(v) holding |= true_lanes((Mask)(middles[v] >= radii[v])) << v * LANES;
            if (panel_members(rows, first) & ~holding) return NOT_SHOWN;
        }
    }
    return DONE;
}

/* (N2): each row is positive at the centre, and not at its own outer corners. The slice is positive at all of them. */
static int faces_lie_outside(const Nesting *n) {
    int length = n->length;
    for (int k = 0; k < n->rows.count; k++) {
        const double *row = vector_at(n->rows, k, length);
        if (!interval_is_positive(rounded_dot(row, n->centre, length))) return 0;
        for (int64_t place = n->starts[k]; place < n->starts[k + 1]; place++) {
            Interval value = rounded_dot(row, n->outer + (size_t)n->members[place] * length, length);
            if (!(value.middle <= -value.radius)) return 0;
        }
    }
    for (int i = 0; i < n->corners.count; i++)
        if (!interval_is_positive(rounded_dot(n->slice, n->outer + (size_t)i * length, length))) return 0;
    return interval_is_positive(rounded_dot(n->slice, n->centre, length));
}

static void sum_of_vectors(double *sum, const double *vectors, const int *chosen, int count, int length) {
    for (int j = 0; j < length; j++) sum[j] = 0;
    for (int i = 0; i < count; i++)
        for (int j = 0; j < length; j++) sum[j] += vectors[(size_t)chosen[i] * length + j];
}

/* Whether each vector but `own` is greater at p than this share of its value at the reference, which is about its
 * height. The height's radius is below it, and the other factors 2 cover the rounding here. */
static int others_are_higher(const Panels *vectors, int own, const double *p, double share, const double *heights) {
    for (int first = 0; first < vectors->count; first += PANEL) {
        Vector middles[GROUP], radii[GROUP];
        unsigned higher = own - own % PANEL == first ? 1u << own % PANEL : 0;
        rounded_dots(vectors, first, p, middles, radii);
        EACH_VECTOR(v) {
            Vector floors = 2 * radii[v] + 4 * share * AT(heights + first + v * LANES);
            higher |= true_lanes((Mask)(middles[v] > floors)) << v * LANES;
        }
        if (panel_members(vectors, first) & ~higher) return 0;
    }
    return 1;
}

/* (N5), (N6): each vector that has partners is below all the others at their sum, as a share of each one's value at the
 * reference. The partners of a row are its corners, and vice versa. */
static Outcome each_is_needed(VectorList list, const Panels *panels, const NumberList *partners_of,
                              const double *partners, const double *reference, Arena *arena, Budget *budget) {
    int length = panels->n + 1;
    double *heights = take_zeroed(arena, sizeof(double) * round_up(list.count, PANEL));
    double *p = TAKE(arena, double, length);
    if (arena->failed) return NO_MEMORY;
    for (int k = 0; k < list.count; k++) {
        Interval height = rounded_dot(vector_at(list, k, length), reference, length);
        if (!interval_is_positive(height)) return NOT_SHOWN;
        heights[k] = height.middle;
    }
    for (int k = 0; k < list.count; k++) {
        if (!partners_of[k].count) continue;
        if (budget_interrupted(budget, (int64_t)list.count * length)) return STOPPED;
        const double *own = vector_at(list, k, length);
        sum_of_vectors(p, partners, partners_of[k].items, partners_of[k].count, length);
        Interval ratio = interval_quotient(rounded_dot(own, p, length), rounded_dot(own, reference, length));
        double above_ratio = ratio.middle + 2 * ratio.radius,
               share = above_ratio < LEAST_SHARE ? LEAST_SHARE : above_ratio;
        if (!entries_are_in_range(p, length) || !others_are_higher(panels, k, p, share, heights)) return NOT_SHOWN;
    }
    return DONE;
}

/* Whether each row's corners exist and are in rising order, and the numbers are in range. */
static int nesting_is_well_formed(const Nesting *n) {
    for (int k = 0; k < n->rows.count; k++) {
        int before = -1;
        for (int64_t place = n->starts[k]; place < n->starts[k + 1]; place++) {
            if (n->members[place] <= before || n->members[place] >= n->corners.count) return 0;
            before = n->members[place];
        }
    }
    VectorList lists[] = {n->inner, n->corners, n->rows, {n->outer, n->corners.count}, {n->centre, 1}, {n->slice, 1}};
    for (int i = 0; i < 6; i++)
        if (!entries_are_in_range(lists[i].entries, (size_t)lists[i].count * n->length)) return 0;
    return n->length >= 2 && float_mode_is_default();
}

/* (N3) and (N4), for the faces of the rows that have corners. WORK_LIMIT_REACHED says that only (N4) was not shown:
 * its intervals widen with each dimension, so it may yet hold in exact arithmetic. */
static Outcome faces_are_a_boundary(const Nesting *n, const NumberList *rows_of, size_t most_faces, Arena *arena,
                                    Budget *budget) {
    Lattice lattice = {.rows_of = rows_of,
                       .most_faces = most_faces,
                       .corners = TAKE(arena, int, n->corners.count),
                       .finder = take_subface_finder(arena, n->rows.count),
                       .arena = arena,
                       .budget = budget,
                       .failure = NOT_SHOWN};
    Face **facets = TAKE(arena, Face *, n->rows.count);
    if (n->corners.count <= SMALL_SET_ROOM && n->rows.count <= MOST_ROWS_OF_SMALL_LATTICE)
        lattice.parts = TAKE(arena, SmallPart, n->rows.count + n->corners.count);
    int count = 0, holds = !arena->failed && lattice_grow(&lattice);
    for (int k = 0; holds && k < n->rows.count; k++) {
        if (!corners_on_row(n, k)) continue;
        facets[count] = lattice_face(&lattice, n->length - 2, n->members + n->starts[k], corners_on_row(n, k));
        holds = facets[count++] != NULL;
    }
    holds = holds && lattice_is_closed(&lattice, facets, count, 0);
    if (holds) lattice.failure = WORK_LIMIT_REACHED;
    holds = holds && faces_enclose_centre(n, &lattice, facets, count);
    arena_free(lattice.finder.scratch);
    return arena->failed ? NO_MEMORY : holds ? DONE : lattice.failure;
}

static Outcome nesting_holds(const Nesting *n, size_t most_faces, Arena *arena, Budget *budget) {
    if (!nesting_is_well_formed(n) || !faces_lie_outside(n)) return NOT_SHOWN;
    NumberList *rows_of = take_zeroed(arena, sizeof(NumberList) * (size_t)n->corners.count);
    NumberList *corners_of = TAKE(arena, NumberList, n->rows.count);
    Panels rows = in_panels(n->rows, n->length, arena), corners = in_panels(n->corners, n->length, arena);
    if (arena->failed) return NO_MEMORY;
    for (int k = 0; k < n->rows.count; k++) {
        corners_of[k] = (NumberList){(int *)n->members + n->starts[k], corners_on_row(n, k), 0};
        for (int i = 0; i < corners_of[k].count; i++) list_append(rows_of + corners_of[k].items[i], k, arena);
    }
    if (arena->failed) return NO_MEMORY;
    for (int i = 0; i < n->corners.count; i++)
        if (!rows_of[i].count) return NOT_SHOWN;

    Outcome outcome = faces_are_a_boundary(n, rows_of, most_faces, arena, budget);
    if (outcome == DONE) outcome = rows_hold_inside(n, &rows, budget);
    if (outcome == DONE)
        outcome = each_is_needed(n->corners, &corners, rows_of, n->rows.entries, n->slice, arena, budget);
    if (outcome == DONE && n->rows_are_needed)
        outcome = each_is_needed(n->rows, &rows, corners_of, n->corners.entries, n->centre, arena, budget);
    return outcome;
}
