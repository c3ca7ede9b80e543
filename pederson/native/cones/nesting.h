/* Proving that the cone of some rows lies between two cones of generators, with no enumeration and no linear program.
 * The labels (N1) to (N6) are those of docs/polyhedra-proofs.md. Every test is written so that NaN fails it. */
#pragma once
#include "../common/float_mode.h"
#include "box_tree.h"
#include "descent.h"
#include "interface.h"
#include "lattice.h"

enum { MOST_ROWS_OF_SMALL_LATTICE = 1000 };
/* A height exceeds 2^-851, so this share of it is not rounded to zero. That makes the tests of (N5) and (N6) strict. */
static const double LEAST_SHARE = 0x1p-200;

INLINE int corners_on_row(const Nesting *n, int row) { return (int)(n->starts[row + 1] - n->starts[row]); }

/* (N1): every row holds at every inner generator. A product does not care which factor is called the form, so
 * without boxes the generators, which may be many, are read where they lie. */
static Outcome rows_hold_inside(const Nesting *n, Arena *arena, Budget *budget) {
    int has_boxes = boxes_pay(n->inner.count, n->rows.count);
    VectorList points = has_boxes ? n->inner : n->rows, forms = has_boxes ? n->rows : n->inner;
    BoxTree tree;
    int *failing = TAKE(arena, int, points.count + 1);
    if (!box_tree_build(&tree, points.entries, NULL, points.count, n->length, forms.count, arena)) return NO_MEMORY;
    for (int k = 0; k < forms.count; k++) {
        if (budget_interrupted(budget, (int64_t)points.count * n->length)) return STOPPED;
        Threshold zero = {vector_at(forms, k, n->length), .errors = 1, .weight = 0};
        if (box_tree_list_failing(&tree, zero, failing)) return NOT_SHOWN;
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
            Interval value = rounded_dot(row, outer_corner(n, n->members[place]), length);
            if (!(value.middle <= -value.radius)) return 0;
        }
    }
    for (int i = 0; i < n->corners.count; i++)
        if (!interval_is_positive(rounded_dot(n->slice, outer_corner(n, i), length))) return 0;
    return interval_is_positive(rounded_dot(n->slice, n->centre, length));
}

/* It is zero if none is chosen. */
static void mean_of_vectors(double *mean, const double *vectors, const int *chosen, int count, int length) {
    for (int j = 0; j < length; j++) mean[j] = 0;
    for (int i = 0; i < count; i++)
        for (int j = 0; j < length; j++) mean[j] += vectors[(size_t)chosen[i] * length + j];
    for (int j = 0; count && j < length; j++) mean[j] /= count;
}

/* For (N5) and (N6). A vector's witness is the mean of its partners: those of a row are its corners, and vice versa. */
typedef struct {
    double *witnesses;
    double *heights; /* each vector's value at the reference. The true one is below twice this. */
    double *shares;  /* at least each vector's value at its own witness, over its true height */
} Witnesses;

/* False if memory ran out, a height is not shown to be positive, or a witness or a share is out of range. */
static int find_witnesses(Witnesses *w, VectorList list, const NumberList *partners_of, const double *partners,
                          const double *reference, int length, Arena *arena) {
    *w = (Witnesses){TAKE(arena, double, (size_t)list.count *length + 1), TAKE(arena, double, list.count + 1),
                     TAKE(arena, double, list.count + 1)};
    for (int k = 0; !arena->failed && k < list.count; k++) {
        const double *own = vector_at(list, k, length);
        double *witness = w->witnesses + (size_t)k * length;
        Interval height = rounded_dot(own, reference, length);
        mean_of_vectors(witness, partners, partners_of[k].items, partners_of[k].count, length);
        if (!interval_is_positive(height) || !entries_are_in_range(witness, length)) return 0;
        Interval ratio = interval_quotient(rounded_dot(own, witness, length), height);
        double above_ratio = ratio.middle + 2 * ratio.radius;
        if (!(above_ratio < INFINITY)) return 0;
        w->heights[k] = height.middle;
        w->shares[k] = MAX(above_ratio, LEAST_SHARE);
    }
    return !arena->failed;
}

/* Whether form k is above its weight times point i's at each point i other than k. The factor 4 covers the heights'
 * errors, and with the factor 2 the rounding of the test. */
static Outcome others_are_higher(VectorList forms, const double *form_weights, VectorList points,
                                 const double *point_weights, int length, Arena *arena, Budget *budget) {
    BoxTree tree;
    int *failing = TAKE(arena, int, points.count + 1);
    if (!box_tree_build(&tree, points.entries, point_weights, points.count, length, forms.count, arena))
        return NO_MEMORY;
    for (int k = 0; k < forms.count; k++) {
        if (budget_interrupted(budget, (int64_t)points.count * length)) return STOPPED;
        Threshold above = {vector_at(forms, k, length), .errors = 2, .weight = 4 * form_weights[k]};
        int count = box_tree_list_failing(&tree, above, failing);
        if (count > 1 || (count == 1 && failing[0] != k)) return NOT_SHOWN;
    }
    return DONE;
}

/* (N5): each corner's witness is a form that is lower there than at any other, as a share of the slice. */
static Outcome corners_are_extreme(const Nesting *n, const NumberList *rows_of, Arena *arena, Budget *budget) {
    Witnesses w;
    if (!find_witnesses(&w, n->corners, rows_of, n->rows.entries, n->slice, n->length, arena))
        return arena->failed ? NO_MEMORY : NOT_SHOWN;
    VectorList forms = {w.witnesses, n->corners.count};
    return others_are_higher(forms, w.shares, n->corners, w.heights, n->length, arena, budget);
}

/* (N6): each row that has corners is lower at its witness than any other, as a share of its value at the centre.
 * Only the last may have none. */
static Outcome rows_are_facets(const Nesting *n, const NumberList *corners_of, Arena *arena, Budget *budget) {
    Witnesses w;
    if (!find_witnesses(&w, n->rows, corners_of, n->corners.entries, n->centre, n->length, arena))
        return arena->failed ? NO_MEMORY : NOT_SHOWN;
    VectorList points = {w.witnesses, n->rows.count - !corners_of[n->rows.count - 1].count};
    return others_are_higher(n->rows, w.heights, points, w.shares, n->length, arena, budget);
}

/* Whether each row's corners exist and are in rising order, and the bounds hold for these numbers and this mode. */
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

/* (N3) and (N4), for the faces of the rows that have corners. WORK_LIMIT_REACHED says that (N3) holds and (N4) was not
 * shown: it may yet be in exact arithmetic, or from another face. */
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
    if (arena->failed) return NO_MEMORY;
    for (int k = 0; k < n->rows.count; k++) {
        corners_of[k] = (NumberList){(int *)n->members + n->starts[k], corners_on_row(n, k), 0};
        for (int i = 0; i < corners_of[k].count; i++) list_append(rows_of + corners_of[k].items[i], k, arena);
    }
    if (arena->failed) return NO_MEMORY;
    for (int i = 0; i < n->corners.count; i++)
        if (!rows_of[i].count) return NOT_SHOWN;

    Outcome outcome = faces_are_a_boundary(n, rows_of, most_faces, arena, budget);
    if (outcome == DONE) outcome = rows_hold_inside(n, arena, budget);
    if (outcome == DONE) outcome = corners_are_extreme(n, rows_of, arena, budget);
    if (outcome == DONE && n->rows_are_needed) outcome = rows_are_facets(n, corners_of, arena, budget);
    return outcome;
}
