/* Proposing the merged points and rays of some rows, with the evidence. The last row is 1 >= 0. */
#pragma once
#include "outlines.h"

/* Times the noise: a row that is further from a corner need not be minded when that moves. */
static const double PLAINLY_APART = 100;
/* Of a row and a corner. Their lists then take some 300 MB. */
enum { MOST_NEAR_PAIRS = 20000000 };

static int compare_doubles(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The set's size: the median distance of the rows from the origin, in a sample. There is room for that in the scratch.
 */
static double usual_distance(const ProposalQuestion *q, double *scratch) {
    int n = q->length - 1, count = 0;
    for (int k = 0; k < q->count - 1; k += 1 + q->count / 64) {
        const double *row = q->vectors + (size_t)k * q->length;
        if (largest_magnitude(row, n)) scratch[count++] = fabs(row[n]) / largest_magnitude(row, n);
    }
    qsort(scratch, count, sizeof(double), compare_doubles);
    return !count ? 1 : scratch[count / 2] ? scratch[count / 2] : scratch[count - 1] ? scratch[count - 1] : 1;
}

/* The double description of the rows at like sizes. Its facets come back as points and rays. */
static Outcome vertices_describe(const ProposalQuestion *q, MergedCone *cone, Arena *arena, Budget *budget) {
    int length = q->length, n = length - 1;
    double *scaled = TAKE(arena, double, (size_t)q->count *length), *tolerances = TAKE(arena, double, length),
           longest = 0;
    if (arena->failed) return NO_MEMORY;
    for (int k = 0; k < q->count; k++) longest = MAX(longest, largest_magnitude(q->vectors + (size_t)k * length, n));
    if (!longest) return NO_INTERIOR;
    double noise = q->noise / longest, size = usual_distance(q, scaled);
    size = size > 1000 * noise ? size : MAX(1000 * noise, 1); /* Such constants are only noise, as in a cone. */
    memcpy(scaled, q->vectors, sizeof(double) * (size_t)q->count * length);
    for (double *row = scaled; row < scaled + (size_t)q->count * length; row += length) {
        row[n] /= size;
        make_unit(row, length);
    }
    for (int j = 0; j < length; j++) tolerances[j] = q->share * noise / size;
    Outcome outcome = merging_run(q, scaled, tolerances, cone, arena, budget);
    for (int k = 0; outcome == DONE && k < cone->facet_count; k++) {
        double *corner = cone->normals + (size_t)k * length;
        make_unit(corner, length);
        int is_point = corner[n] > q->share * noise / MAX(size, 1);
        for (int j = 0; is_point && j < n; j++) corner[j] *= size / corner[n];
        corner[n] = is_point;
        if (!is_point) make_unit(corner, n);
    }
    return outcome;
}

/* The points go first, and the incidence is turned round to give each row's corners. Returns the number of points. */
static int vertices_list_corners(const MergedCone *cone, Outline *o) {
    int length = o->length, point_count = 0;
    int64_t *ends = o->starts + 1; /* While the lists are filled, ends[k] is the next place in that of row k. */
    for (int64_t place = 0; place < cone->starts[cone->facet_count]; place++) ends[cone->members[place] + 1]++;
    for (int k = 1; k <= o->row_count; k++) ends[k] += ends[k - 1];
    for (int is_point = 1; is_point >= 0; is_point--) {
        point_count = o->corner_count;
        for (int k = 0; k < cone->facet_count; k++) {
            const double *corner = cone->normals + (size_t)k * length;
            if (corner[length - 1] != is_point) continue;
            memcpy(o->corners + (size_t)o->corner_count * length, corner, sizeof(double) * length);
            for (int64_t place = cone->starts[k]; place < cone->starts[k + 1]; place++)
                o->members[ends[cone->members[place]]++] = o->corner_count;
            o->corner_count++;
        }
    }
    return point_count;
}

/* For each point, the rows that it is near, whether they are facets or not. */
static Outcome vertices_find_near_rows(const Outline *o, int point_count, double noise, NumberList *rows_of,
                                       Arena *arena, Budget *budget) {
    int length = o->length, *near = TAKE(arena, int, point_count);
    double size = 0;
    int64_t pairs = 0;
    BoxTree tree;
    if (!box_tree_build(&tree, o->corners, NULL, point_count, length, o->row_count, arena)) return NO_MEMORY;
    for (int i = 0; i < point_count; i++)
        size = MAX(size, largest_magnitude(o->corners + (size_t)i * length, length - 1));
    for (int k = 0; k < o->row_count - 1; k++) {
        if (budget_interrupted(budget, (int64_t)point_count * length)) return STOPPED;
        const double *row = o->rows + (size_t)k * length;
        double terms = length * size * largest_magnitude(row, length - 1);
        Threshold apart = {row, .errors = 0, .weight = PLAINLY_APART * (noise + rounding_share(length) * terms)};
        int count = box_tree_list_failing(&tree, apart, near);
        pairs += count;
        if (pairs > MOST_NEAR_PAIRS) return NOT_SHOWN;
        for (int i = 0; i < count; i++) list_append(rows_of + near[i], k, arena);
    }
    return arena->failed ? NO_MEMORY : DONE;
}

/* Each point moves inside every row that it is near. The rays stay. */
static Outcome vertices_move_inwards(VertexProposal *proposal, int point_count, double noise, Arena *arena,
                                     Budget *budget) {
    const Outline *o = &proposal->outline;
    int length = o->length;
    double *scratch = TAKE(arena, double, 2 * length);
    NumberList *rows_of = take_zeroed(arena, sizeof(NumberList) * (size_t)point_count);
    proposal->inner = TAKE(arena, double, (size_t)o->corner_count *length);
    if (arena->failed) return NO_MEMORY;
    memcpy(proposal->inner, o->corners, sizeof(double) * (size_t)o->corner_count * length);
    Outcome outcome = vertices_find_near_rows(o, point_count, noise, rows_of, arena, budget);
    for (int i = 0; outcome == DONE && i < point_count; i++) {
        if (budget_interrupted(budget, (int64_t)rows_of[i].count * length * MOST_RELAXATIONS)) return STOPPED;
        Passing passing = {o, o->corners + (size_t)i * length, rows_of[i], -1};
        if (!passing_move(&passing, proposal->inner + (size_t)i * length, scratch)) return NOT_SHOWN;
    }
    return outcome;
}

static int vertices_are_thick(const Outline *o, double noise) {
    for (int k = 0; k < o->row_count - 1; k++)
        if (!(merging_dot(o->rows + (size_t)k * o->length, o->centre, o->length) > PLAINLY_APART * noise)) return 0;
    return 1;
}

static Outcome propose_vertices(const ProposalQuestion *q, VertexProposal *proposal, Arena *arena, Budget *budget) {
    int length = q->length;
    MergedCone cone;
    Outcome outcome = vertices_describe(q, &cone, arena, budget);
    if (outcome != DONE) return outcome;

    Outline *o = &proposal->outline;
    double *scratch = TAKE(arena, double, length);
    *o = (Outline){.length = length,
                   .row_count = q->count,
                   .corners = TAKE(arena, double, (size_t)cone.facet_count *length + 1),
                   .rows = TAKE(arena, double, (size_t)q->count *length),
                   .starts = take_zeroed(arena, sizeof(int64_t) * ((size_t)q->count + 2)),
                   .members = TAKE(arena, int, cone.starts[cone.facet_count] + 1)};
    if (arena->failed) return NO_MEMORY;
    memcpy(o->rows, q->vectors, sizeof(double) * (size_t)q->count * length);
    int point_count = vertices_list_corners(&cone, o), ray_count = o->corner_count - point_count;
    if (ray_count) tilt_rows(o, o->corners + (size_t)point_count * length, ray_count, scratch);
    outcome = outline_finish(o, arena);
    if (outcome != DONE) return outcome;
    proposal->is_thick = vertices_are_thick(o, q->noise);
    return vertices_move_inwards(proposal, point_count, q->noise, arena, budget);
}
