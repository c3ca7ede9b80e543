/* Showing that some faces are closed: that they add up to a cycle modulo 2. This is (N3) of docs/polyhedra-proofs.md.
 *
 * A face is a dimension and a rising list of corners. The sides of a simplex are its subsets. Those of another face are
 * found from the incidence, once. Nothing rests on how they are found, since each face's sides are checked to be closed.
 */
#pragma once
#include "../common/budget.h"
#include "../common/subfaces.h"

typedef struct Face {
    int dimension, count;
    const int *corners;
    uint64_t hash;
    struct Face *next_in_bucket;
    struct Face **sides; /* NULL until they are needed */
    int side_count;
    uint8_t is_closed; /* Its sides, and theirs in turn, have been checked. */
    uint8_t is_odd;    /* Between checks it is 0. */
} Face;

typedef struct {
    const NumberList *rows_of; /* by corner */
    Face **buckets;
    size_t bucket_count, face_count, most_faces;
    int *corners; /* room for those of any face */
    SubfaceFinder finder;
    Arena *arena;
    Budget *budget;
    Outcome failure; /* why a function here gave NULL or false */
} Lattice;

INLINE int is_simplex(const Face *face) { return face->count == face->dimension + 1; }

static int lattice_grow(Lattice *lattice) {
    size_t count = MAX(256, 4 * lattice->bucket_count);
    Face **buckets = take_zeroed(lattice->arena, sizeof(Face *) * count);
    if (!buckets) return 0;
    for (size_t i = 0; i < lattice->bucket_count; i++) {
        for (Face *face = lattice->buckets[i], *next; face; face = next) {
            next = face->next_in_bucket;
            face->next_in_bucket = buckets[face->hash & (count - 1)];
            buckets[face->hash & (count - 1)] = face;
        }
    }
    lattice->buckets = buckets;
    lattice->bucket_count = count;
    return 1;
}

/* The one face with this dimension and these corners, which are copied if it is new. */
static Face *lattice_face(Lattice *lattice, int dimension, const int *corners, int count) {
    if (count <= dimension || (dimension == 0 && count > 1)) return NULL;
    if (lattice->face_count == lattice->most_faces) return NULL;
    if (lattice->face_count == lattice->bucket_count && !lattice_grow(lattice)) return NULL;
    uint64_t hash = dimension;
    for (int i = 0; i < count; i++) hash = (hash + corners[i]) * 0x9E3779B97F4A7C15u + 1;
    hash ^= hash >> 32;
    Face **bucket = lattice->buckets + (hash & (lattice->bucket_count - 1));
    for (Face *face = *bucket; face; face = face->next_in_bucket) {
        int is_alike = face->hash == hash && face->dimension == dimension && face->count == count;
        if (is_alike && !memcmp(face->corners, corners, sizeof(int) * (size_t)count)) return face;
    }
    Face *face = arena_take_packed(lattice->arena, sizeof(Face));
    int *own = arena_take_packed(lattice->arena, 2 * sizeof(int) * (size_t)((count + 1) / 2));
    if (!face || !own) return NULL;
    memcpy(own, corners, sizeof(int) * (size_t)count);
    *face = (Face){.dimension = dimension, .count = count, .corners = own, .hash = hash, .next_in_bucket = *bucket};
    *bucket = face;
    lattice->face_count++;
    return face;
}

/* For a face of dimension 1 or more. */
static int lattice_find_sides(Lattice *lattice, Face *face) {
    if (face->sides) return 1;
    SubfaceFinder *finder = &lattice->finder;
    finder->work = face->count * (int64_t)face->dimension;
    if (!is_simplex(face) && !subfaces_find(finder, face->corners, face->count, lattice->rows_of, face->dimension)) {
        lattice->failure = NO_MEMORY;
        return 0;
    }
    if (budget_interrupted(lattice->budget, 8 * finder->work)) {
        lattice->failure = STOPPED;
        return 0;
    }
    int side_count = is_simplex(face) ? face->count : finder->found_count;
    Face **sides = arena_take_packed(lattice->arena, sizeof(Face *) * (size_t)(side_count + 1));
    if (!sides) return 0;
    for (int k = 0; k < side_count; k++) {
        int count = is_simplex(face) ? face->count - 1 : finder->found[k].count;
        for (int i = 0; i < count; i++)
            lattice->corners[i] = face->corners[is_simplex(face) ? i + (i >= k) : finder->found[k].positions[i]];
        sides[k] = lattice_face(lattice, face->dimension - 1, lattice->corners, count);
        if (!sides[k]) return 0;
    }
    face->sides = sides;
    face->side_count = side_count;
    return 1;
}

/* Whether each side of these faces is a side of an even number of them. */
static int lattice_sides_cancel(Face *const *faces, int count) {
    for (int k = 0; k < count; k++)
        for (int i = 0; i < faces[k]->side_count; i++) faces[k]->sides[i]->is_odd ^= 1;
    for (int k = 0; k < count; k++)
        for (int i = 0; i < faces[k]->side_count; i++)
            if (faces[k]->sides[i]->is_odd) return 0;
    return 1;
}

/* Whether these faces, all of one dimension, are closed, and so are the sides of each. Those of a simplex always are. */
static int lattice_is_closed(Lattice *lattice, Face *const *faces, int count) {
    if (count == 0) return 0;
    if (faces[0]->dimension == 0) return count % 2 == 0;
    for (int k = 0; k < count; k++)
        if (!lattice_find_sides(lattice, faces[k])) return 0;
    if (!lattice_sides_cancel(faces, count)) return 0;
    for (int k = 0; k < count; k++) {
        Face *face = faces[k];
        if (!face->is_closed && !is_simplex(face) && !lattice_is_closed(lattice, face->sides, face->side_count))
            return 0;
        face->is_closed = 1;
    }
    return 1;
}
