/* Writing out a finished cone. */
#pragma once
#include "numbers.h"

/* A ray in the coordinates y, and the error of each entry, by (P7). */
static void write_ray(const Cone *cone, const Ray *ray, double *y, double *errors) {
    int length = cone->length;
    if (cone->in_whole_numbers) {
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

/* Each edge is written from one of its ends. */
INLINE int writes_edge(const Ray *ray, int k) { return (uintptr_t)ray->neighbours[k] < (uintptr_t)ray; }

static void count_answer(Cone *cone) {
    ConeAnswer *answer = &cone->answer;
    for (Worker *owner = cone->workers; owner < cone->workers + cone->question.threads; owner++) {
        owner->first_incidence = answer->incidence_count;
        owner->first_edge = answer->edge_count;
        for (int i = 0; i < owner->all.count; i++) {
            Ray *ray = owner->all.items[i];
            if (!is_live(ray)) continue;
            ray->number = answer->ray_count++;
            answer->incidence_count += ray->row_count;
            for (int k = 0; k < ray->degree; k++) answer->edge_count += writes_edge(ray, k);
        }
    }
}

enum { RAYS_AHEAD = 8 };

INLINE void prefetch_numbers(const Ray *ray) {
    for (int k = 0; is_live(ray) && k < ray->degree; k++) __builtin_prefetch(&ray->neighbours[k]->number);
}

/* The rays of one worker. */
static void cone_write(const Cone *cone, ConeArrays out, int part) {
    const Worker *owner = cone->workers + part;
    int64_t end = owner->first_incidence;
    int *edge = out.edges + 2 * owner->first_edge;
    if (part == 0) out.starts[0] = 0;
    for (int i = 0; i < owner->all.count; i++) {
        const Ray *ray = owner->all.items[i];
        if (i + RAYS_AHEAD < owner->all.count) prefetch_numbers(owner->all.items[i + RAYS_AHEAD]);
        if (!is_live(ray)) continue;
        size_t number = ray->number;
        write_ray(cone, ray, out.rays + number * cone->length, out.errors + number * cone->length);
        for (int k = 0; k < ray->row_count; k++) out.incidence[end++] = ray->rows[k];
        out.starts[number + 1] = end;
        for (int k = 0; k < ray->degree; k++) {
            if (!writes_edge(ray, k)) continue;
            *edge++ = ray->number;
            *edge++ = ray->neighbours[k]->number;
        }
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

static Outcome cone_exact_rays(const ExactRows *rows, ConeBasis basis, ConeArrays arrays, const int *chosen,
                               ExactVectors out, Arena *arena, Budget *budget) {
    int64_t length = out.length;
    NullSpace space = take_null_space(arena, rows);
    Outcome outcome = arena->failed ? NO_MEMORY : DONE;
    for (int i = 0; i < out.count && outcome == DONE; i++) {
        int64_t start = arrays.starts[chosen[i]], end = arrays.starts[chosen[i] + 1];
        const Dyadic *ray = solve_for_ray(&space, basis, arrays.incidence + start, (int)(end - start));
        for (int j = 0; ray && j < length; j++) vector_in(out, i)[j] = dyadic_copy(arena, ray[j]);
        if (!ray) outcome = NOT_SHOWN;
        if (arena->failed || null_space_failed(&space)) outcome = NO_MEMORY;
        if (budget_interrupted(budget, length * length * length * length * 8)) outcome = STOPPED;
    }
    free_null_space(&space);
    return outcome;
}
