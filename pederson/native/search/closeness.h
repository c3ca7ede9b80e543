/* Looks in floats at whether the parts of an answer nearly coincide. */
#pragma once
#include <string.h>

#include "../common/arena.h"
#include "../common/vectors.h"

enum { KEY_DIGIT_BITS = 8, KEY_DIGITS = 4, MOST_SORTED_BY_INSERTION = 40, SAMPLE_FOR_SIZE = 32 };

/* A number is sorted by the top half of its word. The bottom half says whose it is. */
typedef uint64_t KeyedNumber;

static void sort_by_insertion(KeyedNumber *items, int count) {
    for (int i = 1; i < count; i++) {
        KeyedNumber item = items[i];
        int place = i;
        for (; place > 0 && items[place - 1] > item; place--) items[place] = items[place - 1];
        items[place] = item;
    }
}

/* The scratch has as much room as the items. */
static void sort_keyed(KeyedNumber *items, KeyedNumber *scratch, int count) {
    if (count <= MOST_SORTED_BY_INSERTION) {
        sort_by_insertion(items, count);
        return;
    }
    for (int digit = 0; digit < KEY_DIGITS; digit++) { /* Their number is even, so the items end where they began. */
        int shift = 32 + KEY_DIGIT_BITS * digit, starts[(1 << KEY_DIGIT_BITS) + 1] = {0};
        for (int i = 0; i < count; i++) starts[(uint8_t)(items[i] >> shift) + 1]++;
        for (int value = 1; value < 1 << KEY_DIGIT_BITS; value++) starts[value] += starts[value - 1];
        for (int i = 0; i < count; i++) scratch[starts[(uint8_t)(items[i] >> shift)]++] = items[i];
        KeyedNumber *sorted = scratch;
        scratch = items;
        items = sorted;
    }
}

typedef struct {
    int near_count;
    double least_gap; /* of those that are near */
} Twins;

/* Twins, up to a factor of either sign, come together when sorted by their size along an unrelated direction.
 * Each vector's last entry is scaled first, and then the sizes of its entries sum to 1. */
static Outcome find_twins(const double *vectors, int count, int length, double last_scale, double closeness,
                          Twins *twins, Arena *arena) {
    KeyedNumber *order = TAKE(arena, KeyedNumber, 2 * (size_t)count);
    double *factors = TAKE(arena, double, count), *keys = TAKE(arena, double, count);
    double *scales = TAKE(arena, double, 2 * length), least_key = 1, greatest_key = 0;
    if (arena->failed) return NO_MEMORY;
    double *direction = scales + length;
    for (int j = 0; j < length; j++) {
        scales[j] = j < length - 1 ? 1 : last_scale;
        direction[j] = sin((j + 1.0) * (j + 1.0));
    }
    for (int i = 0; i < count; i++) {
        double size = 0, along = 0;
        for (int j = 0; j < length; j++) {
            double entry = scales[j] * vectors[(size_t)i * length + j];
            size += fabs(entry);
            along += direction[j] * entry;
        }
        factors[i] = size ? copysign(1 / size, along) : 0;
        keys[i] = along * factors[i];
        least_key = keys[i] < least_key ? keys[i] : least_key;
        greatest_key = keys[i] > greatest_key ? keys[i] : greatest_key;
    }
    for (int i = 0; i < count; i++) {
        double share = (keys[i] - least_key) / (greatest_key - least_key);
        order[i] = (share < 1 ? (uint64_t)(share * 0x1p32) : UINT32_MAX) << 32 | (uint32_t)i;
    }
    sort_keyed(order, order + count, count);
    *twins = (Twins){0, INFINITY};
    /* Keys differ by no more than their vectors, so most pairs need no look. Each key was rounded by less than 1. */
    double nearest_keys = closeness / (greatest_key - least_key) * 0x1p32 + 2;
    for (int place = 1; place < count; place++) {
        if ((order[place] >> 32) - (order[place - 1] >> 32) > nearest_keys) continue;
        size_t first = (uint32_t)order[place - 1], second = (uint32_t)order[place];
        double gap = 0;
        for (int j = 0; j < length; j++)
            gap += scales[j] *
                   fabs(factors[first] * vectors[first * length + j] - factors[second] * vectors[second * length + j]);
        twins->near_count += gap <= closeness;
        twins->least_gap = gap < twins->least_gap ? gap : twins->least_gap;
    }
    return DONE;
}

typedef struct {
    int count;
    double usual, largest;
} PointSizes;

/* Of the generators whose last entry is positive, as points. The usual size is the median of a sample. */
static PointSizes find_point_sizes(const double *generators, int count, int length) {
    PointSizes sizes = {0};
    double sample[SAMPLE_FOR_SIZE];
    int sampled = 0, stride = 1 + count / SAMPLE_FOR_SIZE;
    for (const double *point = generators; point < generators + (size_t)count * length; point += length) {
        if (!(point[length - 1] > 0)) continue;
        double size = 0;
        for (int j = 0; j < length - 1; j++) size += fabs(point[j]);
        size /= point[length - 1];
        sizes.largest = MAX(sizes.largest, size);
        if (sizes.count++ != sampled * stride) continue;
        int place = sampled++;
        for (; place > 0 && sample[place - 1] > size; place--) sample[place] = sample[place - 1];
        sample[place] = size;
    }
    sizes.usual = sampled ? sample[sampled / 2] : 0;
    return sizes;
}

/* representation/merging/closeness.py explains these, and has the same rule for where there is no kernel. */
typedef struct {
    double leverage, nearest_twins, farthest_twins, by_chance, many_twins, plainly_thick;
} Closeness;

/* The parts of an exact answer, each with its last entry. */
typedef struct {
    const double *generators, *rows;
    int generator_count, row_count, length;
} Parts;

static int has_twins(const double *vectors, int count, int length, double last_scale, double closeness, Closeness rule,
                     Arena *arena) {
    Twins twins;
    if (find_twins(vectors, count, length, last_scale, closeness, &twins, arena) != DONE || !twins.near_count) return 0;
    return twins.near_count >= rule.many_twins * count || twins.least_gap <= rule.by_chance / count / count;
}

/* Whether two generators nearly coincide, or two rows; or a point lies nearly at infinity. */
static int parts_are_close(Parts parts, double noise, Closeness rule, Arena *arena) {
    PointSizes points = find_point_sizes(parts.generators, parts.generator_count, parts.length);
    if (!points.count) return 0;
    double size = points.usual ? points.usual : points.largest ? points.largest : 1;
    double share = noise / (points.count == parts.generator_count ? size : MIN(size, 1));
    double closeness = MIN(MAX(rule.leverage * share, rule.nearest_twins), rule.farthest_twins);
    int is_far = !(points.largest * MIN(closeness, rule.by_chance / points.count / points.count) < size);
    return is_far || has_twins(parts.generators, parts.generator_count, parts.length, size, closeness, rule, arena) ||
           has_twins(parts.rows, parts.row_count, parts.length, 1 / size, closeness, rule, arena);
}

/* Write the marked rows, each with its constant last. Returns their number. */
static int gather_marked_rows(Rows rows, const uint8_t *is_marked, double *table) {
    int count = 0;
    for (int row = 0; row < rows.m; row++) {
        if (!is_marked[row]) continue;
        copy_row_with_constant(rows, row, table + (size_t)count * (rows.n + 1));
        count++;
    }
    return count;
}

/* By the sum of its coefficients' sizes. It is infinite if there is no row. */
static double shortest_normal(Parts parts) {
    double shortest = INFINITY;
    for (int k = 0; k < parts.row_count; k++) {
        double size = 0;
        for (int j = 0; j < parts.length - 1; j++) size += fabs(parts.rows[(size_t)k * parts.length + j]);
        shortest = MIN(shortest, size);
    }
    return shortest;
}

/* The mean of the points, plus that of the rays at a largest entry of 1. There must be a point. */
static void centre_of(Parts parts, int point_count, double *centre) {
    int n = parts.length - 1;
    memset(centre, 0, sizeof(double) * n);
    for (int k = 0; k < parts.generator_count; k++) {
        const double *own = parts.generators + (size_t)k * parts.length;
        double divisor =
            own[n] ? own[n] * point_count : largest_magnitude(own, n) * (parts.generator_count - point_count);
        vector_subtract_multiple(centre, -1 / divisor, own, n);
    }
}

static int rows_exceed(Rows rows, const double *x, double least) {
    for (int row = 0; row < rows.m; row++)
        if (!(vector_dot(normal_of(rows, row), x, rows.n) + rows.b[row] > least)) return 0;
    return 1;
}

/* As a share of its terms: a redundant row with less to spare may be a facet, for all that floats can tell. */
static const double PLAIN_EXCESS = 1e-11;

/* Whether the noise would change none of a walk's verdicts: no row is thin at the centre, each facet's point violates
 * it by more than the noise, and each other row has room to spare. That is not asked if `ties_are_exact`. */
static int findings_are_plain(Rows rows, const Findings *findings, double noise, int ties_are_exact) {
    for (int row = 0; row < rows.m; row++) {
        const double *normal = normal_of(rows, row);
        size_t start = (size_t)findings->evidence[row] * rows.n;
        if (!(vector_dot(normal, findings->centre, rows.n) + rows.b[row] > noise)) return 0;
        if (findings->verdicts[row] == FACET) {
            if (!(vector_dot(normal, findings->points + start, rows.n) + rows.b[row] < -noise)) return 0;
            continue;
        }
        if (findings->verdicts[row] != REDUNDANT) return 0;
        double excess = rows.b[row], terms = fabs(excess);
        for (int k = 0; k < rows.n && !ties_are_exact; k++) {
            int basic = findings->bases[start + k];
            double term = basic == FREE ? 0 : findings->multipliers[(size_t)row * rows.n + k] * rows.b[basic];
            excess -= term;
            terms += fabs(term);
        }
        if (!ties_are_exact && !(excess > PLAIN_EXCESS * terms)) return 0;
    }
    return 1;
}
