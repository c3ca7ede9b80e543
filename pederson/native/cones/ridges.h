/* The edges between the simple rays of a new facet.
 *
 * Two of them are joined if they share all their rows but one, since those rows are independent. So each lists its
 * ridges, which are its rows less one, and equal ridges are matched by hashing. Threads share them out by their keys.
 */
#pragma once
#include "state.h"

enum { NO_RIDGE = -1, LOOK_AHEAD = 8 };

INLINE uint64_t hash_of_row(int row) {
    uint64_t mixed = (uint64_t)(row + 1) * 0x9E3779B97F4A7C15u;
    return (mixed ^ mixed >> 29) * 0xBF58476D1CE4E5B9u;
}

/* The facet's own row comes last in each ray, and need not be compared. */
INLINE int ridges_are_equal(Ridge a, Ridge b, int older_rows) {
    if (a.key != b.key) return 0;
    int differences = 0;
    for (int k = 0; k < older_rows - 1; k++)
        differences |= a.ray->rows[k + (k >= a.left_out)] ^ b.ray->rows[k + (k >= b.left_out)];
    return !differences;
}

/* Room for this many ridges, and for a table of up to four times as many. */
static int reserve_ridges(Worker *worker, size_t count) {
    if (count <= worker->ridge_room) return 1;
    free(worker->ridges);
    worker->ridge_room = count + count / 2;
    worker->ridges = count < INT_MAX / 8 ? malloc((sizeof(Ridge) + 4 * sizeof(int)) * worker->ridge_room) : NULL;
    if (worker->ridges) return 1;
    worker->ridge_room = 0;
    cone_fail(worker->cone, NO_MEMORY);
    return 0;
}

/* List this worker's share of the ridges. Returns their number. */
static int list_ridges(Worker *worker) {
    const Cone *cone = worker->cone;
    int older_rows = simple_count(cone) - 1, parts = cone->sharing, part = worker->part, count = 0;
    Ridge *ridges = worker->ridges;
    for (int owner = 0; owner < parts; owner++) {
        Rays fresh = cone->workers[owner].fresh;
        for (int i = 0; i < fresh.count; i++) {
            Ray *ray = fresh.items[i];
            if (i + LOOK_AHEAD < fresh.count) prefetch_ray(cone, fresh.items[i + LOOK_AHEAD]);
            if (!is_simple(cone, ray)) continue;
            uint64_t total = 0;
            for (int k = 0; k < older_rows; k++) total += hash_of_row(ray->rows[k]);
            for (int k = 0; k < older_rows; k++) {
                uint64_t hash = total - hash_of_row(ray->rows[k]);
                /* Branch-free: the place is overwritten unless the ridge is this worker's. */
                ridges[count] = (Ridge){ray, (uint32_t)(hash >> 32), k, owner, NO_RIDGE};
                count += (int)((hash & 0xFFFFFFFF) * parts >> 32) == part;
            }
        }
    }
    return count;
}

/* Give each of this worker's ridges its partner. No ray is written to, so that the threads can all read them. */
static void match_ridges(Worker *worker) {
    const Cone *cone = worker->cone;
    int older_rows = simple_count(cone) - 1;
    worker->ridge_count = 0;
    if (!reserve_ridges(worker, (size_t)cone->facet.count * older_rows + 1)) return;
    int count = list_ridges(worker);
    worker->ridge_count = count;
    Ridge *ridges = worker->ridges;
    int *table = (int *)(ridges + worker->ridge_room);
    uint32_t size = 1;
    while (size <= 2 * (uint32_t)count) size *= 2;
    memset(table, NO_RIDGE, sizeof(int) * size);
    for (int i = 0; i < count; i++) {
        uint32_t slot = ridges[i].key & (size - 1);
        while (table[slot] != NO_RIDGE && !ridges_are_equal(ridges[table[slot]], ridges[i], older_rows))
            slot = (slot + 1) & (size - 1);
        int earlier = table[slot];
        if (earlier == NO_RIDGE) {
            table[slot] = i;
        } else {
            ridges[i].partner = earlier;
            ridges[earlier].partner = i;
        }
    }
}

/* Neighbour k of a new simple ray is the one that lacks its row k. Each worker writes to the rays that it made. */
static void join_matched_rays(Worker *worker) {
    const Cone *cone = worker->cone;
    for (const Worker *matcher = cone->workers; matcher < cone->workers + cone->sharing; matcher++) {
        const Ridge *ridges = matcher->ridges;
        for (int i = 0; i < matcher->ridge_count; i++)
            if (ridges[i].owner == worker->part && ridges[i].partner != NO_RIDGE)
                ridges[i].ray->neighbours[ridges[i].left_out] = ridges[ridges[i].partner].ray;
    }
}
