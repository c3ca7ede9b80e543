/* The facets of a face, from incidence alone: the greatest of its proper intersections with the rows. */
#pragma once
#include <string.h>

#include "arena.h"

/* Numbers in an arena, with room that doubles. It starts as {0}. */
typedef struct {
    int *items;
    int count, capacity;
} NumberList;

/* If memory runs out nothing is added, and the arena says so. */
INLINE void list_append(NumberList *list, int item, Arena *arena) {
    if (list->count == list->capacity) {
        int capacity = MAX(8, 2 * list->capacity);
        int *items = arena_take_packed(arena, sizeof(int) * (size_t)capacity);
        if (!items) return;
        if (list->count) memcpy(items, list->items, sizeof(int) * (size_t)list->count);
        *list = (NumberList){items, list->count, capacity};
    }
    list->items[list->count++] = item;
}

typedef struct {
    int row, count;
    int *positions;     /* in the face's list of members, rising */
    uint64_t signature; /* a bit for each position, modulo 64 */
    int is_greatest;
} Subface;

typedef struct {
    NumberList touched; /* the rows that hold any of the face's members */
    int *counts;        /* by row: how many it holds. Between calls all are 0. */
    Subface **by_row;   /* Between calls all are NULL. */
    Subface *found;
    int found_count;
    int64_t work;
    Arena scratch;
} SubfaceFinder;

/* The caller frees `scratch`. */
static SubfaceFinder take_subface_finder(Arena *arena, int rows) {
    return (SubfaceFinder){.touched = {TAKE(arena, int, rows), 0, rows},
                           .counts = take_zeroed(arena, sizeof(int) * (size_t)rows),
                           .by_row = take_zeroed(arena, sizeof(Subface *) * (size_t)rows)};
}

INLINE int subface_lies_in(const Subface *part, const Subface *other, int face_size) {
    if (part->signature & ~other->signature) return 0;
    if (face_size <= 64) return 1;
    for (int i = 0, j = 0; i < part->count; i++) {
        while (j < other->count && other->positions[j] < part->positions[i]) j++;
        if (j == other->count || other->positions[j] != part->positions[i]) return 0;
    }
    return 1;
}

/* A greater one holds each of its members, so the rows of any one member are enough. Of equal ones the first stays. */
static int subface_is_greatest(SubfaceFinder *finder, const Subface *part, const int *members, int face_size,
                               const NumberList *rows_of) {
    const NumberList *fewest = rows_of + members[part->positions[0]];
    for (int i = 1; i < part->count; i++)
        if (rows_of[members[part->positions[i]]].count < fewest->count) fewest = rows_of + members[part->positions[i]];
    finder->work += fewest->count;
    for (int i = 0; i < fewest->count; i++) {
        const Subface *other = finder->by_row[fewest->items[i]];
        int outranks = other && (other->count > part->count || (other->count == part->count && other->row < part->row));
        if (outranks && subface_lies_in(part, other, face_size)) return 0;
    }
    return 1;
}

static void subfaces_gather(SubfaceFinder *finder, const int *members, int face_size, const NumberList *rows_of) {
    for (int position = 0; position < face_size; position++) {
        const NumberList *rows = rows_of + members[position];
        for (int i = 0; i < rows->count; i++) {
            Subface *part = finder->by_row[rows->items[i]];
            if (!part) continue;
            part->positions[part->count++] = position;
            part->signature |= (uint64_t)1 << (position & 63);
        }
    }
}

/* Set `found` to those with at least `least` >= 1 members. They last until the next call. False if memory ran out. */
static int subfaces_find(SubfaceFinder *finder, const int *members, int face_size, const NumberList *rows_of,
                         int least) {
    NumberList *touched = &finder->touched;
    size_t incidences = 0;
    touched->count = 0;
    for (int position = 0; position < face_size; position++) {
        const NumberList *rows = rows_of + members[position];
        incidences += rows->count;
        for (int i = 0; i < rows->count; i++)
            if (finder->counts[rows->items[i]]++ == 0) touched->items[touched->count++] = rows->items[i];
    }
    finder->work += 2 * incidences;
    arena_clear(&finder->scratch);
    Subface *parts = TAKE(&finder->scratch, Subface, touched->count + 1);
    int *positions = TAKE(&finder->scratch, int, incidences + 1), count = 0;
    if (finder->scratch.failed) return 0;
    for (int i = 0; i < touched->count; i++) {
        int row = touched->items[i], size = finder->counts[row];
        finder->counts[row] = 0;
        if (size < least || size == face_size) continue;
        parts[count] = (Subface){.row = row, .positions = positions};
        finder->by_row[row] = parts + count++;
        positions += size;
    }
    subfaces_gather(finder, members, face_size, rows_of);
    for (int k = 0; k < count; k++)
        parts[k].is_greatest = subface_is_greatest(finder, parts + k, members, face_size, rows_of);
    finder->found = parts;
    finder->found_count = 0;
    for (int k = 0; k < count; k++) {
        finder->by_row[parts[k].row] = NULL;
        if (parts[k].is_greatest) parts[finder->found_count++] = parts[k];
    }
    return 1;
}
