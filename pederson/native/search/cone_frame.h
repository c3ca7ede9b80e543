/* Coordinates in which a cone's rows point every which way, so that its error bounds are tight.
 *
 * A set that is far from the origin, or long and thin, has rows that are all nearly parallel. This orthogonalises the
 * columns of a sample of the rows, each of length 1, and does it again with their new lengths.
 */
#pragma once
#include <math.h>

#include "../common/arena.h"
#include "../common/float_bits.h"
#include "../common/vectors.h"

enum { FRAME_SAMPLE = 96, FRAME_ROUNDS = 3 };

/* The sample lies column by column. A row that floats cannot hold is taken as zero. */
static void normalise_sample(double *sample, int count, int length) {
    for (int i = 0; i < count; i++) {
        double largest = 0, squares = 0;
        for (int j = 0; j < length; j++) largest = MAX(largest, fabs(sample[(size_t)j * count + i]));
        for (int j = 0; j < length; j++) squares += pow(sample[(size_t)j * count + i] / largest, 2);
        double scale = 1 / (largest * sqrt(squares));
        for (int j = 0; j < length; j++)
            sample[(size_t)j * count + i] = scale < INFINITY ? sample[(size_t)j * count + i] * scale : 0;
    }
}

/* Modified Gram-Schmidt, with the same steps done to the frame. Columns are scaled by powers of two alone. */
static void orthogonalise_sample(double *sample, int count, int length, double *frame) {
    for (int k = 0; k < length; k++) {
        double *column = sample + (size_t)k * count, squares = vector_dot(column, column, count);
        if (!(squares > 0x1p-400)) continue;
        for (int later = k + 1; later < length; later++) {
            double share = vector_dot(column, sample + (size_t)later * count, count) / squares;
            vector_subtract_multiple(sample + (size_t)later * count, share, column, count);
            for (int j = 0; j <= k; j++) frame[(size_t)j * length + later] -= share * frame[(size_t)j * length + k];
        }
        double scale = power_of_two(-exponent_of(sqrt(2 * squares)));
        for (int i = 0; i < count; i++) column[i] *= scale;
        for (int j = 0; j <= k; j++) frame[(size_t)j * length + k] *= scale;
    }
}

static void set_unit_frame(double *frame, int length) {
    for (int j = 0; j < length; j++)
        for (int k = 0; k < length; k++) frame[(size_t)j * length + k] = j == k;
}

/* The sample is spread evenly over the rows, and holds the basis too, so that its columns are independent. */
static void choose_frame(Rows rows, const int *basis, double *frame, Arena *arena) {
    int length = rows.n + 1, spread = MIN(rows.m, FRAME_SAMPLE + 2 * length), count = spread + length;
    double *sample = TAKE(arena, double, count *(size_t)length);
    set_unit_frame(frame, length);
    if (!sample) return;
    for (int i = 0; i < count; i++) {
        int row = i < spread ? (int)((int64_t)i * rows.m / spread) : basis[i - spread];
        for (int j = 0; j < length; j++)
            sample[(size_t)j * count + i] = j < rows.n ? normal_of(rows, row)[j] : rows.b[row];
    }
    for (int round = 0; round < FRAME_ROUNDS; round++) {
        normalise_sample(sample, count, length);
        orthogonalise_sample(sample, count, length, frame);
    }
    int is_usable = 1;
    for (size_t place = 0; place < (size_t)length * length; place++) is_usable &= fabs(frame[place]) < 0x1p400;
    for (int j = 0; j < length; j++) is_usable &= frame[(size_t)j * length + j] > 0x1p-400;
    if (!is_usable) set_unit_frame(frame, length);
}
