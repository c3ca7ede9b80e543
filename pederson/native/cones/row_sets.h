/* The rows that decide which rays of a new facet are joined, as bits.
 *
 * A new edge is the trace of a face that held a cut ray, so it lies only on rows that a cut ray lay on. It is also the
 * meet of the facet's own facets that hold it, so a row is not needed if its rays are among those of another that does
 * not hold them all. Leaving rows out can join no rays wrongly: two that pass the test with fewer would pass with all.
 */
#pragma once
#include "state.h"

/* `count` sets, each of `words` words. */
typedef struct {
    uint64_t *bits;
    int count, words;
} BitSets;

INLINE uint64_t *bit_set(BitSets sets, int i) { return sets.bits + (size_t)i * sets.words; }

INLINE void add_bit(uint64_t *set, unsigned member) { set[member / LIMB_BITS] |= (uint64_t)1 << member % LIMB_BITS; }

static BitSets take_empty_sets(Arena *arena, int count, int members) {
    BitSets sets = {.count = count, .words = MAX(1, limbs_for(members))};
    sets.bits = TAKE(arena, uint64_t, sets.words * (size_t)count);
    if (sets.bits) memset(sets.bits, 0, sizeof(uint64_t) * sets.words * count);
    return sets;
}

INLINE int is_subset(const uint64_t *a, const uint64_t *b, int words) {
    for (int w = 0; w < words; w++)
        if (a[w] & ~b[w]) return 0;
    return 1;
}

/* Mark the rows of the cut rays, and give each a position. Returns their number. */
static int mark_rows_of_cut_rays(Worker *worker) {
    const Cone *cone = worker->cone;
    int64_t mark = ++worker->mark;
    int count = 0;
    for (const Worker *owner = cone->workers; owner < cone->workers + cone->sharing; owner++) {
        for (int i = 0; i < owner->cut.count; i++) {
            const Ray *ray = owner->cut.items[i];
            for (int k = 0; k < ray->row_count; k++) {
                if (worker->marks[ray->rows[k]] != mark) worker->row_positions[ray->rows[k]] = count++;
                worker->marks[ray->rows[k]] = mark;
            }
        }
    }
    return count;
}

/* The marked rows of each ray of the facet; or the other way round, the rays of each marked row. */
INLINE void fill_incidence(const Worker *worker, BitSets sets, int is_by_ray) {
    const Rays facet = worker->cone->facet;
    const int64_t *marks = worker->marks, mark = worker->mark;
    const int *positions = worker->row_positions;
    for (int i = 0; i < facet.count; i++) {
        const int *rows = facet.items[i]->rows, row_count = facet.items[i]->row_count;
        for (int k = 0; k < row_count; k++) {
            if (marks[rows[k]] != mark) continue;
            if (is_by_ray) add_bit(bit_set(sets, i), positions[rows[k]]);
            else add_bit(bit_set(sets, positions[rows[k]]), i);
        }
    }
}

typedef struct {
    int size, position;
} SizedSet;

static int larger_first(const void *a, const void *b) {
    return ((const SizedSet *)b)->size - ((const SizedSet *)a)->size;
}

/* Move to the front the rows that hold all the rays, and then those whose sets of rays are greatest short of that.
 * Returns their number. */
static int choose_greatest_sets(BitSets rays_on, int ray_count, SizedSet *sets) {
    for (int i = 0; i < rays_on.count; i++) {
        sets[i] = (SizedSet){0, i};
        for (int w = 0; w < rays_on.words; w++) sets[i].size += __builtin_popcountll(bit_set(rays_on, i)[w]);
    }
    qsort(sets, rays_on.count, sizeof *sets, larger_first);
    int full = 0;
    while (full < rays_on.count && sets[full].size == ray_count) full++;
    int chosen = full;
    for (int i = full; i < rays_on.count && sets[i].size >= 2; i++) {
        const uint64_t *set = bit_set(rays_on, sets[i].position);
        int k = full;
        while (k < chosen && !is_subset(set, bit_set(rays_on, sets[k].position), rays_on.words)) k++;
        if (k == chosen) sets[chosen++] = sets[i];
    }
    return chosen;
}

/* With no more rows than this, or no more rays, choosing among the rows costs more than it saves. */
enum { FEW_ROWS = 64, FEW_RAYS = 32 };

/* For each ray of the facet, its deciding rows. Look at the arena's `failed` afterwards. */
static BitSets take_row_sets(Worker *worker, Arena *arena) {
    int ray_count = worker->cone->facet.count, row_count = mark_rows_of_cut_rays(worker);
    if (row_count <= FEW_ROWS || ray_count <= FEW_RAYS) {
        BitSets rows_of = take_empty_sets(arena, ray_count, row_count);
        if (!arena->failed) fill_incidence(worker, rows_of, 1);
        return rows_of;
    }
    BitSets rays_on = take_empty_sets(arena, row_count, ray_count);
    SizedSet *sets = TAKE(arena, SizedSet, row_count);
    if (arena->failed) return rays_on;
    fill_incidence(worker, rays_on, 0);
    int chosen = choose_greatest_sets(rays_on, ray_count, sets);
    BitSets rows_of = take_empty_sets(arena, ray_count, chosen);
    for (int k = 0; !arena->failed && k < chosen; k++)
        for (int w = 0; w < rays_on.words; w++)
            for (uint64_t left = bit_set(rays_on, sets[k].position)[w]; left; left &= left - 1)
                add_bit(bit_set(rows_of, w * LIMB_BITS + __builtin_ctzll(left)), k);
    return rows_of;
}
