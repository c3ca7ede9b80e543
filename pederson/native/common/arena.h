/* Memory that is taken piece by piece and freed all at once. */
#pragma once
#include <stdlib.h>
#include <string.h>

#include "types.h"

#define TAKE(arena, type, count) ((type *)arena_take(arena, sizeof(type) * (size_t)(count)))

enum { CACHE_LINE = 64, LEAST_CHUNK_BYTES = 1 << 15 };

/* It starts as {0}. After taking all that is needed, look at `failed` once. */
typedef struct {
    void **chunks;              /* a list, newest first, linked through each chunk's first word */
    uintptr_t start, next, end; /* of the space in the newest chunk */
    int failed;
} Arena;

INLINE uintptr_t to_cache_line(uintptr_t address) { return (address + CACHE_LINE - 1) & ~(uintptr_t)(CACHE_LINE - 1); }

static int arena_grow(Arena *arena, size_t bytes) {
    size_t size = to_cache_line(MAX(bytes, (size_t)LEAST_CHUNK_BYTES));
    void **chunk = malloc(size + 2 * CACHE_LINE);
    if (!chunk) {
        arena->failed = 1;
        return 0;
    }
    *chunk = arena->chunks;
    arena->chunks = chunk;
    arena->start = to_cache_line((uintptr_t)(chunk + 1));
    arena->next = arena->start;
    arena->end = arena->start + size;
    return 1;
}

/* Under AddressSanitizer every piece is an allocation of its own, so that running past its end is seen. */
#ifdef __SANITIZE_ADDRESS__
INLINE void *arena_take_packed(Arena *arena, size_t bytes) {
    void **chunk = NULL;
    if (posix_memalign((void **)&chunk, CACHE_LINE, CACHE_LINE + bytes)) {
        arena->failed = 1;
        return NULL;
    }
    *chunk = arena->chunks;
    arena->chunks = chunk;
    return (char *)chunk + CACHE_LINE;
}

static void *arena_take(Arena *arena, size_t bytes) { return arena_take_packed(arena, bytes); }
#else
/* Uninitialised memory, directly after the last piece. `bytes` must be a multiple of 8. NULL if there is none. */
INLINE void *arena_take_packed(Arena *arena, size_t bytes) {
    if (bytes >= arena->end - arena->next && !arena_grow(arena, bytes)) return NULL;
    void *piece = (void *)arena->next;
    arena->next += bytes;
    return piece;
}

/* The same on cache lines of its own. */
static void *arena_take(Arena *arena, size_t bytes) {
    arena->next = to_cache_line(arena->next);
    return arena_take_packed(arena, to_cache_line(bytes));
}
#endif

static void *take_zeroed(Arena *arena, size_t bytes) {
    void *piece = arena_take(arena, bytes);
    return piece ? memset(piece, 0, bytes) : NULL;
}

/* Give back the end of the latest piece, from `first_unused` on. */
INLINE void arena_trim(Arena *arena, const void *first_unused) { arena->next = (uintptr_t)first_unused; }

static void free_chunks(void **chunk) {
    while (chunk) {
        void **older = *chunk;
        free(chunk);
        chunk = older;
    }
}

/* Give back everything, but keep one chunk for what comes next. A failure is not forgotten. */
INLINE void arena_clear(Arena *arena) {
    if (arena->chunks && *arena->chunks) {
        free_chunks(*arena->chunks);
        *arena->chunks = NULL;
    }
    arena->next = arena->start;
}

/* By value, since the arena may lie in its own memory. */
static void arena_free(Arena arena) { free_chunks(arena.chunks); }
