/* Pairs of rows that face each other with next to nothing between them.
 *
 * That is how most equalities come to be implied, and the largest ball shows only one such pair at a time.
 */
#pragma once
#include "choosing.h"
#include "interface.h"
#include "scaling.h"

/* One number for a unit normal: equal, or nearly, for twins, and opposite for opposite rows. */
INLINE double fingerprint_of(const double *normal, int n) {
    double fingerprint = 0;
    for (int j = 0; j < n; j++) fingerprint += normal[j] * random_for(j);
    return fingerprint;
}

typedef struct {
    int row;
    double fingerprint, distance;
} NearRow;

static int by_fingerprint_size(const void *first, const void *second) {
    const NearRow *a = first, *b = second;
    double difference = fabs(a->fingerprint) - fabs(b->fingerprint);
    return difference != 0 ? (difference > 0) - (difference < 0) : a->row - b->row;
}

/* The rows within `reach` of the point, sorted so that twins and opposites come together. Returns how many. */
static int list_near_rows(Rows rows, const double *scales, const double *point, double reach, NearRow *near,
                          double *normal) {
    int count = 0;
    for (int row = 0; row < rows.m; row++) {
        double factor = unit_normal(normal_of(rows, row), scales, rows.n, normal);
        double distance = (vector_dot(normal_of(rows, row), point, rows.n) + rows.b[row]) * factor;
        double fingerprint = fingerprint_of(normal, rows.n);
        if (factor > 0 && fabs(distance) <= reach && isfinite(fingerprint))
            near[count++] = (NearRow){row, fingerprint, distance};
    }
    qsort(near, count, sizeof(NearRow), by_fingerprint_size);
    return count;
}

/* The most that the two can be apart within `size` of the point, as a share of that. */
static double pair_thickness(Rows rows, const double *scales, NearRow a, NearRow b, double size, double *normals) {
    int n = rows.n;
    unit_normal(normal_of(rows, a.row), scales, n, normals);
    unit_normal(normal_of(rows, b.row), scales, n, normals + n);
    vector_subtract_multiple(normals, -1, normals + n, n);
    return largest_magnitude(normals, n) + (size > 0 ? fabs(a.distance + b.distance) / size : 0);
}

/* At most one pair for each direction, and at most n in all. `size` is the point's in the search's variables. */
static Outcome find_opposite_rows(Rows rows, const double *scales, const double *point, double size, double thinnest,
                                  OppositeRows *pairs, int *pair_count) {
    Arena arena = {0};
    NearRow *near = TAKE(&arena, NearRow, rows.m);
    double *normals = TAKE(&arena, double, 2 * rows.n);
    int count = arena.failed ? 0 : list_near_rows(rows, scales, point, thinnest * size, near, normals);
    *pair_count = 0;
    for (int first = 0, end; first < count && *pair_count < rows.n; first = end) {
        int opposite = -1;
        for (end = first + 1; end < count; end++) {
            if (fabs(near[end].fingerprint) - fabs(near[first].fingerprint) > thinnest) break;
            if (opposite < 0 && (near[end].fingerprint < 0) != (near[first].fingerprint < 0)) opposite = end;
        }
        if (opposite < 0) continue;
        double thickness = pair_thickness(rows, scales, near[first], near[opposite], size, normals);
        if (thickness <= thinnest)
            pairs[(*pair_count)++] = (OppositeRows){near[first].row, near[opposite].row, thickness};
    }
    arena_free(arena);
    return arena.failed ? NO_MEMORY : DONE;
}
