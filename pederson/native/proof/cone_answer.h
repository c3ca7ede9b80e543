/* Writing out a finished cone. */
#pragma once
#include "cone_numbers.h"

/* A ray in the coordinates y, and the error of each entry, by (P6). */
static void write_ray(const Cone *cone, const Ray *ray, double *y, double *errors) {
    int length = cone->length;
    if (cone->is_whole) {
        memcpy(y, ray->z, sizeof(double) * length);
        memset(errors, 0, sizeof(double) * length);
    } else if (ray->exact) {
        round_vector(ray->exact, length, y);
        for (int j = 0; j < length; j++) errors[j] = ray->exact[j].sign ? 0x1p-52 * (fabs(y[j]) + TINY) : 0;
    } else {
        for (int j = 0; j < length; j++) {
            const double *frame = cone->frame + (size_t)j * length;
            double sum = 0, size = TINY;
            for (int k = j; k < length; k++) {
                sum += frame[k] * ray->z[k];
                size += fabs(frame[k]);
            }
            y[j] = sum;
            errors[j] = size * (ray->error + cone_gamma(cone)) * INFLATE;
        }
    }
}

#define EACH_LIVE_RAY(cone, ray)                                                                          \
    for (const Worker *owner = cone->workers; owner < cone->workers + cone->question.threads; owner++)    \
        for (Ray **place = owner->all.items, *ray; place != owner->all.items + owner->all.count; place++) \
            if (is_live(ray = *place))

static void write_rays(Cone *cone) {
    ConeAnswer *answer = &cone->answer;
    size_t count = 0, incidences = 0;
    EACH_LIVE_RAY(cone, ray) {
        ray->number = (int)count++;
        incidences += ray->row_count;
    }
    answer->ray_count = (int)count;
    answer->rays = TAKE(&cone->arena, double, cone->length *count);
    answer->errors = TAKE(&cone->arena, double, cone->length *count);
    answer->starts = TAKE(&cone->arena, int64_t, count + 1);
    answer->incidence = TAKE(&cone->arena, int, incidences);
    if (cone->arena.failed) {
        cone_fail(cone, NO_MEMORY);
        return;
    }
    answer->starts[0] = 0;
    EACH_LIVE_RAY(cone, ray) {
        size_t k = ray->number;
        write_ray(cone, ray, answer->rays + k * cone->length, answer->errors + k * cone->length);
        memcpy(answer->incidence + answer->starts[k], ray->rows, sizeof(int) * ray->row_count);
        answer->starts[k + 1] = answer->starts[k] + ray->row_count;
    }
}

static void write_lines(Cone *cone, const NullSpace *space) {
    ConeAnswer *answer = &cone->answer;
    answer->lines = take_zero_vectors(&cone->arena, space->free_count, cone->length);
    answer->line_coordinates = TAKE(&cone->arena, int, space->free_count);
    for (int k = 0, line = 0; !cone->arena.failed && k < cone->length; k++) {
        NullColumn column = space->columns[k];
        if (column.row != FREE) continue;
        Dyadic *entries = vector_in(answer->lines, line);
        for (int j = 0; j < cone->length; j++) entries[j] = dyadic_copy(&cone->arena, column.entries[j]);
        answer->line_coordinates[line++] = column.coordinate;
    }
    if (cone->arena.failed) cone_fail(cone, NO_MEMORY);
}

static const ConeAnswer *cone_answer(const Cone *cone) { return &cone->answer; }

static int64_t cone_edges(const Cone *cone, int *pairs) {
    int64_t count = 0;
    EACH_LIVE_RAY(cone, ray) {
        for (int k = 0; k < ray->degree; k++) {
            int other = ray->neighbours[k]->number;
            if (other < ray->number) continue;
            if (pairs) {
                pairs[2 * count] = ray->number;
                pairs[2 * count + 1] = other;
            }
            count++;
        }
    }
    return count;
}

static Outcome cone_exact_rays(const ExactRows *rows, const ConeAnswer *answer, const int *chosen, ExactVectors out,
                               Arena *arena, Budget *budget) {
    int64_t length = out.length;
    ConeBasis basis = {answer->basis, answer->equality_rank};
    NullSpace space = take_null_space(arena, rows);
    Outcome outcome = arena->failed ? NO_MEMORY : DONE;
    for (int i = 0; i < out.count && outcome == DONE; i++) {
        int64_t start = answer->starts[chosen[i]], end = answer->starts[chosen[i] + 1];
        const Dyadic *ray = solve_for_ray(&space, basis, answer->incidence + start, (int)(end - start));
        for (int j = 0; ray && j < length; j++) vector_in(out, i)[j] = dyadic_copy(arena, ray[j]);
        if (!ray) outcome = NOT_SHOWN;
        if (arena->failed || null_space_failed(&space)) outcome = NO_MEMORY;
        if (interrupted(budget, length * length * length * length * 8)) outcome = STOPPED;
    }
    free_null_space(&space);
    return outcome;
}
