/* The edges within a new facet, where a ray is not simple. ridges.h finds those between simple rays.
 *
 * Two extreme rays are joined if and only if no third lies on all the rows that they share (Fukuda and Prodon 1996).
 * They then share at least dimension - 2 rows. If one of them is simple, that many is enough, since its rows are
 * independent. The rays of the facet all share its row, so no ray outside it need be looked at.
 */
#pragma once
#include "row_sets.h"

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
INLINE void ray_attach_neighbour(Worker *worker, Ray *ray, Ray *other) {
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
        ray_attach_neighbour(worker, facet[i], facet[other]);
        ray_attach_neighbour(worker, facet[other], facet[i]);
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
        if (worker->spilled > most_spilled) cone_fail(cone, TOO_MANY_RAYS);
    }
    arena_free(arena);
}
