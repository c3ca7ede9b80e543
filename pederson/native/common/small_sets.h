/* Sets of numbers below 256, as bits. Where they will do, a face's sides are found far sooner than from lists. */
#pragma once
#include "types.h"

enum { SMALL_SET_WORDS = 4, SMALL_SET_ROOM = 64 * SMALL_SET_WORDS };

typedef struct {
    uint64_t words[SMALL_SET_WORDS];
} SmallSet;

INLINE void small_set_flip(SmallSet *set, int member) { set->words[member >> 6] ^= (uint64_t)1 << (member & 63); }

INLINE SmallSet small_set_common(const SmallSet *a, const SmallSet *b) {
    SmallSet common;
    for (int w = 0; w < SMALL_SET_WORDS; w++) common.words[w] = a->words[w] & b->words[w];
    return common;
}

INLINE int small_set_lies_in(const SmallSet *part, const SmallSet *other) {
    for (int w = 0; w < SMALL_SET_WORDS; w++)
        if (part->words[w] & ~other->words[w]) return 0;
    return 1;
}

INLINE int small_set_has_at_least(const SmallSet *set, int count) {
    for (int w = 0; w < SMALL_SET_WORDS; w++)
        for (uint64_t word = set->words[w]; word; word &= word - 1)
            if (--count <= 0) return 1;
    return count <= 0;
}

/* In rising order. Returns how many. */
INLINE int small_set_list(const SmallSet *set, int *members) {
    int count = 0;
    for (int w = 0; w < SMALL_SET_WORDS; w++)
        for (uint64_t word = set->words[w]; word; word &= word - 1) members[count++] = 64 * w + __builtin_ctzll(word);
    return count;
}

/* A face's intersection with another, which is called its source. */
typedef struct {
    SmallSet members;
    int source;
} SmallPart;

/* Add a part to a list in which none lies in another, and keep it so. Returns the new length. */
INLINE int keep_greatest(SmallPart *parts, int count, SmallPart part) {
    for (int k = 0; k < count; k++)
        if (small_set_lies_in(&part.members, &parts[k].members)) return count;
    int kept = 0;
    for (int k = 0; k < count; k++)
        if (!small_set_lies_in(&parts[k].members, &part.members)) parts[kept++] = parts[k];
    parts[kept] = part;
    return kept + 1;
}
