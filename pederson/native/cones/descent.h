/* (N4) of docs/polyhedra-proofs.md: the faces go round the centre an odd number of times.
 *
 * A form is a row less multiples of some pivots, which are the slice and earlier forms. Its coefficients are never
 * written out. Only values are combined, and those are the same in any coordinates. So a set that is thin, or far from
 * the origin, has its larger errors only once, and not again at each step. Every test is written so that NaN fails it.
 */
#pragma once
#include "interface.h"
#include "intervals.h"
#include "lattice.h"

typedef struct {
    const Nesting *nesting;
    int depth;            /* how many pivots the forms have lost. The first is the slice. */
    int *pivot_rows;      /* whose form each later one was */
    Interval *multiples;  /* for each row, of each pivot */
    Interval *at_corners; /* for each outer corner, the value of each pivot */
    Interval *at_ray;     /* the same at `ray` */
    double *ray;
} Descent;

INLINE Interval *multiples_of(const Descent *d, int row) { return d->multiples + (size_t)row * d->nesting->length; }

INLINE Interval *pivots_at(const Descent *d, int corner) { return d->at_corners + (size_t)corner * d->nesting->length; }

INLINE const double *outer_corner(const Nesting *n, int corner) { return n->outer + (size_t)corner * n->length; }

/* The value at x of a row less its multiples of the first `depth` pivots, whose values there are given. */
INLINE Interval form_at(const Descent *d, int row, int depth, const double *x, const Interval *pivots) {
    const Nesting *n = d->nesting;
    Interval value = rounded_dot(vector_at(n->rows, row, n->length), x, n->length);
    for (int k = 0; k < depth; k++) value = interval_less_multiple(value, multiples_of(d, row)[k], pivots[k]);
    return value;
}

/* Likewise the value of pivot k, from those of the earlier ones. */
INLINE Interval pivot_at(const Descent *d, int k, const double *x, const Interval *pivots) {
    return k ? form_at(d, d->pivot_rows[k], k, x, pivots) : rounded_dot(d->nesting->slice, x, d->nesting->length);
}

/* Find the next pivot's values, and the multiple of it that makes each form vanish on the ray. False if the pivot may
 * vanish there itself. */
static int descent_take_pivot(Descent *d) {
    const Nesting *n = d->nesting;
    int depth = d->depth;
    if (!entries_are_in_range(d->ray, n->length)) return 0;
    for (int k = 0; k <= depth; k++) d->at_ray[k] = pivot_at(d, k, d->ray, d->at_ray);
    if (!interval_is_positive(d->at_ray[depth]) && !interval_is_negative(d->at_ray[depth])) return 0;
    for (int i = 0; i < n->corners.count; i++)
        pivots_at(d, i)[depth] = pivot_at(d, depth, outer_corner(n, i), pivots_at(d, i));
    for (int row = 0; row < n->rows.count; row++)
        multiples_of(d, row)[depth] = interval_quotient(form_at(d, row, depth, d->ray, d->at_ray), d->at_ray[depth]);
    return 1;
}

/* A ray through a face: the sum of its outer corners, each scaled to the slice so that none outweighs the others.
 * Nothing rests on where it passes, so its rounding does not matter. */
static void ray_through(double *p, const Nesting *n, const Face *face) {
    for (int j = 0; j < n->length; j++) p[j] = 0;
    for (int i = 0; i < face->count; i++) {
        const double *corner = outer_corner(n, face->corners[i]);
        double height = rounded_dot(n->slice, corner, n->length).middle;
        for (int j = 0; j < n->length; j++) p[j] += corner[j] / height;
    }
}

static int row_holds_face(const Nesting *n, int row, const Face *face) {
    int64_t place = n->starts[row];
    for (int i = 0; i < face->count; i++) {
        while (place < n->starts[row + 1] && n->members[place] < face->corners[i]) place++;
        if (place == n->starts[row + 1] || n->members[place] != face->corners[i]) return 0;
    }
    return 1;
}

/* One that holds the side but not the face, or -1. Nothing rests on the choice. */
static int row_of_side(const Nesting *n, const Lattice *lattice, const Face *side, const Face *face) {
    const NumberList *rows = lattice->rows_of + side->corners[0];
    for (int i = 0; i < rows->count; i++)
        if (row_holds_face(n, rows->items[i], side) && !(face && row_holds_face(n, rows->items[i], face)))
            return rows->items[i];
    return -1;
}

static int pivot_is_negative_on(const Descent *d, const Face *side) {
    for (int i = 0; i < side->count; i++)
        if (!interval_is_negative(pivots_at(d, side->corners[i])[d->depth])) return 0;
    return interval_is_negative(d->at_ray[d->depth]);
}

/* Whether a form that is not negative on the ray is negative on the whole side. It is the side's own, less a multiple
 * of the next pivot, which is negative on the ray. Any multiple will do that is above the one which makes it vanish. */
static int side_misses_ray(const Descent *d, const Face *side, int row) {
    Interval vanishing = multiples_of(d, row)[d->depth];
    double above = vanishing.middle + 2 * vanishing.radius;
    Interval multiple = {above < 0 ? 0 : above, 0};
    for (int i = 0; i < side->count; i++) {
        const Interval *pivots = pivots_at(d, side->corners[i]);
        Interval own = form_at(d, row, d->depth, outer_corner(d->nesting, side->corners[i]), pivots);
        if (!interval_is_negative(interval_less_multiple(own, multiple, pivots[d->depth]))) return 0;
    }
    return 1;
}

/* A ray meets just the first of the facets, so they go round the centre as often as the sides of that one go round the
 * ray; and so on down. The forms vanish at the centre and on every ray so far. Each step loses a dimension, so there
 * are `length` pivots. */
static int faces_enclose_centre(const Nesting *n, Lattice *lattice, Face **sides, int side_count) {
    size_t length = n->length;
    Descent d = {.nesting = n,
                 .pivot_rows = TAKE(lattice->arena, int, length),
                 .multiples = TAKE(lattice->arena, Interval, n->rows.count * length),
                 .at_corners = TAKE(lattice->arena, Interval, n->corners.count * length),
                 .at_ray = TAKE(lattice->arena, Interval, length),
                 .ray = TAKE(lattice->arena, double, length)};
    if (lattice->arena->failed) return 0;
    memcpy(d.ray, n->centre, sizeof(double) * length);
    if (!descent_take_pivot(&d)) return 0;

    for (Face *face = NULL;; sides = face->sides, side_count = face->side_count) {
        d.depth++;
        if ((d.pivot_rows[d.depth] = row_of_side(n, lattice, sides[0], face)) < 0) return 0;
        ray_through(d.ray, n, sides[0]);
        if (!descent_take_pivot(&d) || !pivot_is_negative_on(&d, sides[0])) return 0;
        for (int k = 1; k < side_count; k++) {
            int row = row_of_side(n, lattice, sides[k], face);
            if (row < 0 || !side_misses_ray(&d, sides[k], row)) return 0;
        }
        face = sides[0];
        if (face->dimension == 0) return 1;
        if (!lattice_find_sides(lattice, face, sides, side_count) || !lattice_close_face(lattice, face)) return 0;
    }
}
