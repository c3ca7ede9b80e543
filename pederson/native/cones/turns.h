/* Which row to insert next. Any choice is right, so long as a row whose turn is over violates the cone no more. */
#pragma once
#include "insertion.h"

/* In so few dimensions the work is local. Once a ray has no more than a batch of rows waiting, they are all settled
 * together, while that part of the cone is in the cache. */
enum { LOCAL_DIMENSION = 4, BATCH_ROWS = 512, LEAST_BATCHED_ROWS = 8192 };

/* Of the rows that wait at the same ray, the one that it violates most (Barber, Dobkin and Huhdanpaa 1996). */
INLINE int deepest_beside(const Cone *cone, int row) { return cone->waiting[row].witness->first_waiting; }

INLINE int must_go_on(const Cone *cone, int row) { return is_violated(cone->waiting[row]) && !cone_failed(cone); }

/* The rows that wait at the same ray, or none if they are more than a batch. Returns their number. */
static int batch_beside(const Cone *cone, int row, int *batch) {
    const Ray *witness = cone->waiting[row].witness;
    int count = 0;
    if (witness->waiting_count > BATCH_ROWS) return 0;
    for (int other = witness->first_waiting; other != NO_ROW; other = cone->waiting[other].next) batch[count++] = other;
    return count;
}

static void take_turn(Cone *cone, int row) {
    int batch[BATCH_ROWS];
    int is_strict = cone->question.follows_order && cone->in_whole_numbers;
    int is_local = !is_strict && cone->dimension <= LOCAL_DIMENSION && cone->m >= LEAST_BATCHED_ROWS;
    while (must_go_on(cone, row)) {
        int count = is_local ? batch_beside(cone, row, batch) : 0;
        if (count == 0) insert_row(cone, is_strict ? row : deepest_beside(cone, row));
        for (int k = 0; k < count; k++)
            while (must_go_on(cone, batch[k])) insert_row(cone, deepest_beside(cone, batch[k]));
    }
}
