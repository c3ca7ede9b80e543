/* Exact vectors as bytes, which is how they pass to and from Python. data/packing.py is the other side.
 *
 * Everything is a word of 64 bits. A vector is the number of its non-zero entries, and then for each of them its
 * index, its exponent, the number of its limbs with the entry's sign, and the limbs.
 */
#pragma once
#include "exact_rows.h"

enum { ENTRY_HEADER_WORDS = 3 };

static size_t packed_words(const Dyadic *vector, int length) {
    size_t words = 1;
    for (int j = 0; j < length; j++)
        if (vector[j].sign) words += ENTRY_HEADER_WORDS + limbs_for(vector[j].bits);
    return words;
}

/* Returns the end of what it wrote. */
static int64_t *pack_vector(const Dyadic *vector, int length, int64_t *out) {
    int64_t *count = out++;
    *count = 0;
    for (int j = 0; j < length; j++) {
        if (!vector[j].sign) continue;
        int limbs = limbs_for(vector[j].bits);
        out[0] = j;
        out[1] = vector[j].exponent;
        out[2] = vector[j].sign * limbs;
        memcpy(out + ENTRY_HEADER_WORDS, vector[j].limbs, sizeof(Limb) * limbs);
        out += ENTRY_HEADER_WORDS + limbs;
        ++*count;
    }
    return out;
}

/* Fill in vectors that are all zero. False unless the words hold just that many, of that length. */
static int unpack_vectors(const int64_t *words, size_t word_count, ExactVectors vectors, Arena *arena) {
    const int64_t *end = words + word_count;
    const int64_t most_limbs = LONGEST_DYADIC / 4 / LIMB_BITS, widest_exponent = LONGEST_DYADIC / 4;
    for (int i = 0; i < vectors.count; i++) {
        if (words == end) return 0;
        for (int64_t left = *words++; left > 0; left--) {
            if (end - words < ENTRY_HEADER_WORDS) return 0;
            int64_t index = words[0], exponent = words[1], signed_limbs = words[2];
            words += ENTRY_HEADER_WORDS;
            if (index < 0 || index >= vectors.length) return 0;
            if (exponent < -widest_exponent || exponent > widest_exponent) return 0;
            if (signed_limbs < -most_limbs || signed_limbs > most_limbs) return 0;
            int length = abs((int)signed_limbs);
            Limb *limbs = length <= end - words ? arena_take_packed(arena, sizeof(Limb) * length) : NULL;
            if (!limbs) return 0;
            memcpy(limbs, words, sizeof(Limb) * length);
            words += length;
            vector_in(vectors, i)[index] = dyadic_normalized(limbs, length, signed_limbs < 0 ? -1 : 1, (int)exponent);
        }
    }
    return words == end;
}
