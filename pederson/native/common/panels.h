/* Many rows, stored for evaluating them all at once.
 *
 * A panel is a transposed block of PANEL rows: n lines of coefficients and then a line of constants.
 * One pass along memory evaluates all its rows. The last panel is filled up with rows that nothing is ever near.
 */
#pragma once
#include "arena.h"
#include "tolerances.h"
#include "vectors.h"

typedef struct {
    double *entries;
    int n, count;
} Panels;

static Panels take_panels(Arena *arena, int n, int capacity) {
    return (Panels){TAKE(arena, double, (size_t)round_up(capacity, PANEL) * (n + 1)), n, 0};
}

/* The row's first entry. Entry j is PANEL * j further on. */
INLINE double *panels_row(const Panels *panels, int row) {
    size_t panel = (unsigned)row / PANEL;
    return panels->entries + panel * PANEL * (panels->n + 1) + (unsigned)row % PANEL;
}

INLINE double *panels_constant(const Panels *panels, int row) { return panels_row(panels, row) + PANEL * panels->n; }

INLINE void panels_get_row(const Panels *panels, int row, double *out) {
    const double *entry = panels_row(panels, row);
    for (int j = 0; j < panels->n; j++) out[j] = entry[PANEL * j];
}

INLINE void panels_set_row(Panels *panels, int row, const double *coefficients, double constant) {
    double *entry = panels_row(panels, row);
    for (int j = 0; j < panels->n; j++) entry[PANEL * j] = coefficients[j];
    entry[PANEL * panels->n] = constant;
}

/* Returns the new row's position. */
INLINE int panels_append_row(Panels *panels, const double *coefficients, double constant) {
    int row = panels->count++;
    if (row % PANEL == 0) {
        double *panel = panels_row(panels, row);
        for (int j = 0; j <= panels->n; j++)
            EACH_VECTOR(v) AT(panel + PANEL * j + v * LANES) = vector_splat(j < panels->n ? 0 : ABSENT);
    }
    panels_set_row(panels, row, coefficients, constant);
    return row;
}

INLINE double panels_value(const Panels *panels, int row, const double *x) {
    const double *entry = panels_row(panels, row);
    double value = entry[PANEL * panels->n];
    for (int j = 0; j < panels->n; j++) value += entry[PANEL * j] * x[j];
    return value;
}

/* A point's last homogeneous coordinate is 1, and a direction's is 0. */
typedef enum { ALONG_DIRECTION, AT_POINT } Reading;

/* The values at x, or the rates along x, of the panel that starts at row `first`. */
INLINE void panels_evaluate(const Panels *panels, int first, const double *x, Reading reading, Vector out[GROUP]) {
    const double *panel = panels_row(panels, first);
    EACH_VECTOR(v) out[v] = reading == AT_POINT ? AT(panel + PANEL * panels->n + v * LANES) : vector_splat(0);
    for (int j = 0; j < panels->n; j++)
        EACH_VECTOR(v) out[v] += x[j] * AT(panel + PANEL * j + v * LANES);
}

/* The same for x, and in the same pass the rates along a direction. */
INLINE void panels_evaluate_twice(const Panels *panels, int first, const double *x, Reading reading,
                                  const double *direction, Vector at_x[GROUP], Vector rates[GROUP]) {
    const double *panel = panels_row(panels, first);
    EACH_VECTOR(v) {
        at_x[v] = reading == AT_POINT ? AT(panel + PANEL * panels->n + v * LANES) : vector_splat(0);
        rates[v] = vector_splat(0);
    }
    for (int j = 0; j < panels->n; j++)
        EACH_VECTOR(v) {
            Vector entries = AT(panel + PANEL * j + v * LANES);
            at_x[v] += x[j] * entries;
            rates[v] += direction[j] * entries;
        }
}
