/* Proposing the merged facets of a hull, with the evidence. The points come first, and then the rays. */
#pragma once
#include "outlines.h"

INLINE int count_points(const double *generators, int count, int length) {
    int point_count = 0;
    while (point_count < count && generators[(size_t)point_count * length + length - 1]) point_count++;
    return point_count;
}

/* The double description of the generators at like sizes, about the first point. Only the facets' normals are of use.
 */
static Outcome hull_describe(const ProposalQuestion *q, int point_count, MergedCone *cone, Arena *arena,
                             Budget *budget) {
    int length = q->length, n = length - 1;
    double *scaled = TAKE(arena, double, (size_t)q->count *length), *tolerances = TAKE(arena, double, length), size = 0;
    if (arena->failed) return NO_MEMORY;
    const double *origin = q->vectors;
    for (int i = 0; i < point_count; i++)
        for (int j = 0; j < n; j++) size = MAX(size, fabs(q->vectors[(size_t)i * length + j] - origin[j]));
    int has_rays = point_count < q->count;
    size = has_rays ? MAX(size, q->noise / q->angle) : size ? size : 1;
    for (int i = 0; i < q->count; i++) {
        const double *given = q->vectors + (size_t)i * length;
        double largest = i < point_count ? size : largest_magnitude(given, n), factor = largest ? 1 / largest : 0;
        for (int j = 0; j < n; j++) scaled[(size_t)i * length + j] = factor * (given[j] - given[n] * origin[j]);
        scaled[(size_t)i * length + n] = given[n];
    }
    for (int j = 0; j < n; j++) tolerances[j] = q->share * q->noise / size;
    tolerances[n] = has_rays ? tolerances[0] : 0; /* The facet at infinity needs one too. */
    return merging_run(q, scaled, tolerances, cone, arena, budget);
}

/* Each facet with a point on it gives a row. The others are at infinity, and their corners go to the last row. */
static void hull_list_rows(const MergedCone *cone, const int *place_of, Outline *o) {
    int length = o->length, member_count = 0;
    o->row_count = 0;
    for (int at_infinity = 0; at_infinity < 2; at_infinity++) {
        for (int k = 0; k < cone->facet_count; k++) {
            if (cone->has_points[k] == at_infinity) continue;
            for (int64_t place = cone->starts[k]; place < cone->starts[k + 1]; place++)
                o->members[member_count++] = place_of[cone->members[place]];
            if (at_infinity) continue;
            double *row = o->rows + (size_t)o->row_count * length;
            make_unit(memcpy(row, cone->normals + (size_t)k * length, sizeof(double) * length), length - 1);
            o->starts[++o->row_count] = member_count;
        }
    }
    o->rows[(size_t)o->row_count * length + length - 1] = 1;
    o->starts[++o->row_count] = member_count;
}

/* The least value of a row's normal at the points. */
static double lowest_of_all(const double *row, const double *points, int count, int length) {
    double lowest = INFINITY;
    for (const double *point = points; point < points + (size_t)count * length; point += length)
        lowest = MIN(lowest, merging_dot(row, point, length - 1));
    return lowest;
}

/* The same from those that are lower than one of them, through which the row is laid. `lower` has room for all. */
static double lowest_in_boxes(double *row, const double *points, const double *one, int length, const BoxTree *tree,
                              int *lower) {
    double lowest = merging_dot(row, one, length - 1);
    row[length - 1] = -lowest;
    int count = box_tree_list_failing(tree, (Threshold){row, .errors = 0, .weight = 0}, lower);
    for (int i = 0; i < count; i++)
        lowest = MIN(lowest, merging_dot(row, points + (size_t)lower[i] * length, length - 1));
    return lowest;
}

/* Give each row the constant that puts every point certainly inside. */
static Outcome hull_shift_rows(Outline *o, const double *points, int point_count, Arena *arena, Budget *budget) {
    int length = o->length, n = length - 1, has_boxes = boxes_pay(point_count, o->row_count);
    int *lower = TAKE(arena, int, has_boxes ? point_count : 1);
    double *sizes = take_zeroed(arena, sizeof(double) * length);
    BoxTree tree;
    if (has_boxes) box_tree_build(&tree, points, NULL, point_count, length, o->row_count, arena);
    if (arena->failed) return NO_MEMORY;
    for (const double *point = points; point < points + (size_t)point_count * length; point += length)
        for (int j = 0; j < n; j++) sizes[j] = MAX(sizes[j], fabs(point[j]));
    for (int k = 0; k < o->row_count - 1; k++) {
        if (budget_interrupted(budget, (int64_t)point_count * length)) return STOPPED;
        if (o->starts[k] == o->starts[k + 1]) return NOT_SHOWN;
        double *row = o->rows + (size_t)k * length;
        const double *corner = o->corners + (size_t)o->members[o->starts[k]] * length;
        double lowest = has_boxes ? lowest_in_boxes(row, points, corner, length, &tree, lower)
                                  : lowest_of_all(row, points, point_count, length);
        row[n] = rounding_share(length) * (sum_of_terms(row, sizes, n) + fabs(lowest)) - lowest;
    }
    return DONE;
}

/* Set `chosen` to the rays that lie on every facet, which span the set's lines. Returns how many there are. */
static int hull_rays_in_lines(const ProposalQuestion *q, int point_count, const MergedCone *cone, int *chosen) {
    int length = q->length, count = 0;
    for (int i = point_count; i < q->count; i++) {
        const double *ray = q->vectors + (size_t)i * length;
        double reach = 4 * q->angle * largest_magnitude(ray, length);
        int is_in_lines = reach > 0;
        for (int k = 0; is_in_lines && k < cone->facet_count; k++) {
            const double *facet = cone->normals + (size_t)k * length;
            double size = largest_magnitude(facet, length - 1);
            is_in_lines = !cone->has_points[k] || fabs(merging_dot(facet, ray, length)) <= reach * size;
        }
        if (is_in_lines) chosen[count++] = i;
    }
    return count;
}

/* HOLDS_LINES says that the set holds lines. The corners are then the rays that span them. */
static Outcome propose_hull(const ProposalQuestion *q, HullProposal *proposal, Arena *arena, Budget *budget) {
    int length = q->length, point_count = count_points(q->vectors, q->count, length);
    MergedCone cone;
    Outcome outcome = hull_describe(q, point_count, &cone, arena, budget);
    if (outcome != DONE) return outcome;

    Outline *o = &proposal->outline;
    int64_t member_count = cone.starts[cone.facet_count];
    int *place_of = take_zeroed(arena, sizeof(int) * (size_t)q->count), *chosen = TAKE(arena, int, q->count);
    double *scratch = TAKE(arena, double, length);
    *o = (Outline){.length = length,
                   .corners = TAKE(arena, double, (size_t)MIN(member_count, q->count) * length + 1),
                   .rows = take_zeroed(arena, sizeof(double) * ((size_t)cone.facet_count + 1) * length),
                   .starts = take_zeroed(arena, sizeof(int64_t) * ((size_t)cone.facet_count + 2)),
                   .members = TAKE(arena, int, member_count + 1)};
    if (arena->failed) return NO_MEMORY;
    proposal->chosen = chosen;
    if ((o->corner_count = hull_rays_in_lines(q, point_count, &cone, chosen))) return HOLDS_LINES;
    for (int64_t place = 0; place < member_count; place++) place_of[cone.members[place]] = 1;
    for (int i = 0; i < q->count; i++) {
        if (!place_of[i]) continue;
        memcpy(o->corners + (size_t)o->corner_count * length, q->vectors + (size_t)i * length, sizeof(double) * length);
        chosen[o->corner_count] = i;
        place_of[i] = o->corner_count++;
    }
    hull_list_rows(&cone, place_of, o);
    if (point_count < q->count)
        tilt_rows(o, q->vectors + (size_t)point_count * length, q->count - point_count, scratch);
    outcome = hull_shift_rows(o, q->vectors, point_count, arena, budget);
    return outcome == DONE ? outline_finish(o, arena) : outcome;
}
