/* The edges within a new facet.
 *
 * Two extreme rays are joined if and only if no third lies on all the rows that they share (Fukuda and Prodon 1996).
 * They then share at least dimension - 2 rows. If one of them is simple, that many is enough, since its rows are
 * independent. The rays of the facet all share its row, so no ray outside it need be looked at.
 */
#pragma once
#include "cone_row_sets.h"

/* Between simple rays */

INLINE uint64_t hash_of_row(int row) {
    uint64_t mixed = (uint64_t)(row + 1) * 0x9E3779B97F4A7C15u;
    return (mixed ^ mixed >> 29) * 0xBF58476D1CE4E5B9u;
}

INLINE int ridges_are_equal(Ridge a, Ridge b, int row_count) {
    int differences = 0;
    for (int k = 0; k < row_count - 1; k++)
        differences |= a.ray->rows[k + (k >= a.left_out)] ^ b.ray->rows[k + (k >= b.left_out)];
    return !differences;
}

/* An empty table whose size is a power of two, with room for this many. Returns the size, or 0. */
static size_t clear_ridges(Worker *worker, size_t count) {
    size_t size = 16;
    while (size <= count) size *= 2;
    if (size > worker->ridge_room) {
        free(worker->ridges);
        worker->ridges = malloc(sizeof(Ridge) * size);
        worker->ridge_room = worker->ridges ? size : 0;
    }
    if (!worker->ridges) {
        cone_fail(worker->cone, NO_MEMORY);
        return 0;
    }
    memset(worker->ridges, 0, sizeof(Ridge) * size);
    return size;
}

/* Neighbour k of a new simple ray is the one that lacks its row k. The threads share the ridges out by their keys. */
static void join_simple_rays(Worker *worker) {
    Cone *cone = worker->cone;
    int older_rows = simple_count(cone) - 1, parts = cone->sharing;
    size_t size = clear_ridges(worker, (size_t)cone->facet.count * older_rows);
    Ridge *table = worker->ridges;
    for (int i = 0; size && i < cone->facet.count; i++) {
        Ray *ray = cone->facet.items[i];
        if (i + 4 < cone->facet.count) prefetch_ray(cone, cone->facet.items[i + 4]);
        if (!is_simple(cone, ray)) continue;
        uint64_t total = 0;
        for (int k = 0; k < older_rows; k++) total += hash_of_row(ray->rows[k]);
        for (int k = 0; k < older_rows; k++) {
            uint64_t hash = total - hash_of_row(ray->rows[k]);
            if ((int)((hash & 0xFFFFFFFF) * parts >> 32) != worker->part) continue;
            Ridge ridge = {ray, (uint32_t)(hash >> 32), k};
            size_t slot = ridge.key & (size - 1);
            while (table[slot].ray &&
                   !(table[slot].key == ridge.key && ridges_are_equal(table[slot], ridge, older_rows)))
                slot = (slot + 1) & (size - 1);
            Ridge found = table[slot];
            if (found.ray) {
                ray->neighbours[k] = found.ray;
                found.ray->neighbours[found.left_out] = ray;
            } else {
                table[slot] = ridge;
            }
        }
    }
}

/* Where a ray is not simple */

/* The other rays that share at least `least` rows with ray i. Returns their number. */
INLINE int find_candidates(const uint64_t *bits, int words, int ray_count, int i, int least, int *candidates) {
    int count = 0;
    for (int other = 0; other < ray_count; other++) {
        int shared = 0;
        for (int w = 0; w < words; w++)
            shared += __builtin_popcountll(bits[(size_t)i * words + w] & bits[(size_t)other * words + w]);
        if (shared >= least && other != i) candidates[count++] = other;
    }
    return count;
}

/* Whether a third ray lies on all the rows that rays i and `other` share. It would be among the candidates.
 * One that does is likely to do so again, so it moves towards their front. */
INLINE int has_third_ray(const uint64_t *bits, int words, int i, int other, int *candidates, int count) {
    const uint64_t *first = bits + (size_t)i * words, *second = bits + (size_t)other * words;
    for (int c = 0; c < count; c++) {
        const uint64_t *third = bits + (size_t)candidates[c] * words;
        int w = 0;
        while (w < words && !(first[w] & second[w] & ~third[w])) w++;
        if (w < words || candidates[c] == other) continue;
        int found = candidates[c];
        candidates[c] = candidates[c / 2];
        candidates[c / 2] = found;
        return 1;
    }
    return 0;
}

/* A simple ray has a place left open for each edge that the table of ridges did not find. */
INLINE void attach(Worker *worker, Ray *ray, Ray *other) {
    int k = is_simple(worker->cone, ray) ? 0 : ray->degree;
    while (k < ray->degree && ray->neighbours[k]) k++;
    if (k < ray->degree) ray->neighbours[k] = other;
    else ray_add_neighbour(worker, ray, other);
}

/* The new edges from ray i of the facet to the simple rays, and to the later ones that are not. */
INLINE void join_degenerate_ray(Worker *worker, const uint64_t *bits, int words, int i, int *candidates) {
    Cone *cone = worker->cone;
    Ray **facet = cone->facet.items;
    int count = find_candidates(bits, words, cone->facet.count, i, cone->dimension - 3, candidates);
    int *thirds = memcpy(candidates + count, candidates, sizeof(int) * count);
    for (int k = 0; count && k < facet[i]->degree; k++) facet[i]->neighbours[k]->joined_to = facet[i];
    for (int c = 0; c < count; c++) {
        int other = candidates[c];
        if (facet[other]->joined_to == facet[i]) continue;
        if (!is_simple(cone, facet[other]) && (other < i || has_third_ray(bits, words, i, other, thirds, count)))
            continue;
        attach(worker, facet[i], facet[other]);
        attach(worker, facet[other], facet[i]);
    }
    worker_must_stop(worker, ((int64_t)cone->facet.count + (int64_t)count * count) * words);
}

/* The limit on rays is one on memory, so it also bounds their lists: to this many times those of simple rays. */
enum { MOST_SPILLED_LISTS = 8 };

static void join_degenerate_rays(Worker *worker) {
    Cone *cone = worker->cone;
    int64_t most_spilled = MOST_SPILLED_LISTS * ((int64_t)cone->question.most_rays + cone->m) * cone->length;
    Arena arena = {0};
    BitSets sets = take_row_sets(worker, &arena);
    int *candidates = TAKE(&arena, int, 2 * (size_t)cone->facet.count);
    for (int i = 0; i < cone->facet.count; i++) cone->facet.items[i]->joined_to = NULL;
    if (arena.failed) cone_fail(cone, NO_MEMORY);
    for (int i = 0; i < cone->facet.count && !cone_failed(cone); i++) {
        if (is_simple(cone, cone->facet.items[i])) continue;
        /* The usual lengths are compiled apart. */
        if (sets.words == 1) join_degenerate_ray(worker, sets.bits, 1, i, candidates);
        else if (sets.words == 2) join_degenerate_ray(worker, sets.bits, 2, i, candidates);
        else join_degenerate_ray(worker, sets.bits, sets.words, i, candidates);
        if (worker->spilled > most_spilled) cone_fail(cone, TOO_DEAR);
    }
    arena_free(arena);
}
