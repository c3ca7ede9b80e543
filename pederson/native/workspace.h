/* Memory that is freed all at once, the user's limits, and repeatable random numbers. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define INLINE static inline __attribute__((always_inline))
#define TAKE(arena, type, count) ((type *)take(arena, sizeof(type) * (size_t)(count)))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

enum { CACHE_LINE = 64, CHUNK_BYTES = 1 << 15, WORK_BETWEEN_POLLS = 1 << 25 };

typedef struct {
    void *chunks;
    char *next;
    size_t left;
    int failed;
} Arena;

/* Uninitialised and aligned. After taking all that is needed, look at arena->failed once. */
static void *take(Arena *arena, size_t bytes) {
    bytes = (bytes + CACHE_LINE) & ~(size_t)(CACHE_LINE - 1);
    if (bytes > arena->left) {
        size_t size = MAX(bytes, (size_t)CHUNK_BYTES);
        void **chunk = malloc(size + 2 * CACHE_LINE);
        if (!chunk) {
            arena->failed = 1;
            return NULL;
        }
        *chunk = arena->chunks;
        arena->chunks = chunk;
        arena->next = (char *)(((uintptr_t)(chunk + 1) + CACHE_LINE - 1) & ~(uintptr_t)(CACHE_LINE - 1));
        arena->left = size;
    }
    arena->left -= bytes;
    arena->next += bytes;
    return arena->next - bytes;
}

static void release(Arena arena) {
    for (void *chunk = arena.chunks, *next; chunk; chunk = next) {
        next = *(void **)chunk;
        free(chunk);
    }
}

/* Account for about this many multiplications. True if the run must stop. */
INLINE int interrupted(Watch *watch, int64_t work) {
    if ((watch->work += work + 64) < WORK_BETWEEN_POLLS) return 0;
    watch->work = 0;
    return watch->poll(watch->context);
}

/* Account for a pivot about to be made. DONE lets it go ahead. */
INLINE Outcome spend(Watch *watch, int64_t work) {
    if (watch->pivots >= watch->max_pivots) return OUT_OF_PIVOTS;
    watch->pivots++;
    return interrupted(watch, work) ? STOPPED : DONE;
}

/* A number in [1, 2) that depends on the key alone. */
INLINE double scatter(uint64_t key) {
    key = (key + 1) * 0x9E3779B97F4A7C15u;
    key = (key ^ (key >> 32)) * 0xD6E8FEB86659FD93u;
    return 1 + (double)(int64_t)((key ^ (key >> 32)) >> 11) * 0x1p-53;
}

INLINE int64_t bits_of(double value) {
    int64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

INLINE int exponent_of(double value) { return (int)((bits_of(value) >> 52) & 0x7FF) - 1023; }

INLINE double power_of_two(int exponent) {
    int64_t bits = (int64_t)(exponent + 1023) << 52;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}
