/* Finding the few among many points at which a form may be low, without trying them all.
 *
 * The points are in panels. Each panel has a bounding box, those boxes are in panels again, and so on. A form is least
 * on a box at the corner that its signs pick. So what is shown at that corner holds for every point in the box, even if
 * the points and the form have been rounded, since rounding keeps their order and its signs.
 * Nothing rests on which points share a box.
 * For a proof, the points and the form must pass `entries_are_in_range`, and a threshold must count the errors in full.
 */
#pragma once
#include "../common/panels.h"
#include "intervals.h"

enum { FEWEST_FOR_BOXES = 400, MOST_BOX_LEVELS = 8 };

/* With fewer points, or fewer forms to come, it is quicker to try all the pairs than to sort the points. */
INLINE int boxes_pay(int point_count, int form_count) { return MIN(point_count, form_count) >= FEWEST_FOR_BOXES; }

typedef struct {
    Panels lows, highs; /* Item k has the box of panel k of the level below. At level 0, both are the points. */
    double *weights;    /* the greatest in each */
} BoxLevel;

typedef struct {
    BoxLevel levels[MOST_BOX_LEVELS];
    int top;
    int *numbers; /* that the points had in their list */
} BoxTree;

/* A point passes if the form's value there is at least `errors` times its error bound, plus the product of this weight
 * and the point's own. The points' must be positive, and this one may be negative only if theirs are all alike. */
typedef struct {
    const double *form;
    double errors, weight;
} Threshold;

/* Sorting. It only exchanges numbers, so each point keeps a place. */

typedef struct {
    const double *points;
    int length;
} Coordinates;

INLINE double coordinate_of(Coordinates c, int number, int j) { return c.points[(size_t)number * c.length + j]; }

static int widest_coordinate(Coordinates c, const int *numbers, int count) {
    int widest = 0;
    double greatest_width = 0;
    for (int j = 0; j < c.length; j++) {
        double low = INFINITY, high = -INFINITY;
        for (int i = 0; i < count; i++) {
            low = MIN(low, coordinate_of(c, numbers[i], j));
            high = MAX(high, coordinate_of(c, numbers[i], j));
        }
        widest = high - low > greatest_width ? j : widest;
        greatest_width = MAX(greatest_width, high - low);
    }
    return widest;
}

/* Put first the `wanted` that are least in coordinate j (Hoare 1961). */
static void put_least_first(Coordinates c, int j, int *numbers, int count, int wanted) {
    uint32_t scatter = 0; /* Points that go round a circle would defeat any fixed place for the pivot. */
    for (int first = 0, last = count - 1; first < last;) {
        scatter += 0x9E3779B9u;
        double pivot = coordinate_of(c, numbers[first + (int)((uint64_t)scatter * (last - first) >> 32)], j);
        int left = first, right = last;
        while (left <= right) {
            while (coordinate_of(c, numbers[left], j) < pivot) left++;
            while (coordinate_of(c, numbers[right], j) > pivot) right--;
            if (left > right) break;
            int moved = numbers[left];
            numbers[left++] = numbers[right];
            numbers[right--] = moved;
        }
        if (right < wanted) first = left;
        if (wanted < left) last = right;
    }
}

/* Halve them across their greatest width, again and again (Bentley 1975).
 * The first half is PANEL times a power of two, so that no box straddles the cut. */
static void sort_into_boxes(Coordinates c, int *numbers, int count) {
    if (count <= PANEL) return;
    int half = PANEL;
    while (half < count - half) half *= 2;
    put_least_first(c, widest_coordinate(c, numbers, count), numbers, count, half);
    sort_into_boxes(c, numbers, half);
    sort_into_boxes(c, numbers + half, count - half);
}

/* The tree */

/* The scratch has room for two points. Its panels are empty if memory ran out. */
static BoxLevel level_above(const BoxLevel *below, double *scratch, Arena *arena) {
    int n = below->lows.n, count = round_up(below->lows.count, PANEL) / PANEL;
    BoxLevel level = {take_panels(arena, n, count), take_panels(arena, n, count),
                      take_zeroed(arena, sizeof(double) * round_up(count, PANEL))};
    double *low = scratch, *high = scratch + n + 1;
    for (int k = 0; !arena->failed && k < count; k++) {
        int first = k * PANEL, size = MIN(PANEL, below->lows.count - first);
        for (int j = 0; j <= n; j++) {
            const double *lows = panels_row(&below->lows, first) + PANEL * j;
            const double *highs = panels_row(&below->highs, first) + PANEL * j;
            low[j] = lows[0];
            high[j] = highs[0];
            for (int i = 1; i < size; i++) {
                low[j] = MIN(low[j], lows[i]);
                high[j] = MAX(high[j], highs[i]);
            }
        }
        for (int i = 0; i < size; i++) level.weights[k] = MAX(level.weights[k], below->weights[first + i]);
        panels_append_row(&level.lows, low, low[n]);
        panels_append_row(&level.highs, high, high[n]);
    }
    return level;
}

/* For about this many forms. The points and weights must hold no NaN, and NULL gives each the weight 1.
 * False if memory ran out. */
static int box_tree_build(BoxTree *tree, const double *points, const double *weights, int count, int length,
                          int form_count, Arena *arena) {
    int has_boxes = boxes_pay(count, form_count), *numbers = TAKE(arena, int, count + 1);
    double *scratch = TAKE(arena, double, 2 * length);
    BoxLevel *leaves = tree->levels;
    leaves->lows = take_panels(arena, length - 1, count);
    leaves->weights = take_zeroed(arena, sizeof(double) * round_up(count + 1, PANEL));
    if (arena->failed) return 0;
    for (int i = 0; i < count; i++) numbers[i] = i;
    if (has_boxes) sort_into_boxes((Coordinates){points, length}, numbers, count);
    for (int i = 0; i < count; i++) {
        const double *point = points + (size_t)numbers[i] * length;
        panels_append_row(&leaves->lows, point, point[length - 1]);
        leaves->weights[i] = weights ? weights[numbers[i]] : 1;
    }
    leaves->highs = leaves->lows;
    tree->numbers = numbers;
    tree->top = 0;
    while (has_boxes && tree->levels[tree->top].lows.count > PANEL && tree->top + 1 < MOST_BOX_LEVELS) {
        tree->levels[tree->top + 1] = level_above(tree->levels + tree->top, scratch, arena);
        tree->top++;
    }
    return !arena->failed;
}

/* A bit for each item of a panel that does not pass at its lowest corner. The bound is that of `rounded_dot`. */
INLINE unsigned failing_in_panel(const BoxLevel *level, int first, Threshold threshold) {
    int length = level->lows.n + 1;
    const double *lows = panels_row(&level->lows, first), *highs = panels_row(&level->highs, first);
    Vector values[GROUP], terms[GROUP];
    EACH_VECTOR(v) values[v] = terms[v] = vector_splat(0);
    for (int j = 0; j < length; j++) {
        const double *lowest = (threshold.form[j] < 0 ? highs : lows) + PANEL * j;
        EACH_VECTOR(v) {
            values[v] += threshold.form[j] * AT(lowest + v * LANES);
            terms[v] += fabs(threshold.form[j]) * vector_magnitude(AT(lowest + v * LANES));
        }
    }
    unsigned passing = 0, members = (1u << MIN(PANEL, level->lows.count - first)) - 1;
    double error_share = threshold.errors * product_error_share(length);
    EACH_VECTOR(v) {
        Vector least = error_share * terms[v] + threshold.weight * AT(level->weights + first + v * LANES);
        passing |= true_lanes((Mask)(values[v] >= least)) << v * LANES;
    }
    return members & ~passing;
}

/* Append the failing points of an item that has failed. Returns the list's new length. */
static int list_failing_in(const BoxTree *tree, int level, int item, const Threshold *threshold, int *failing,
                           int count) {
    if (level == 0) {
        failing[count] = tree->numbers[item];
        return count + 1;
    }
    for (unsigned bits = failing_in_panel(tree->levels + level - 1, item * PANEL, *threshold); bits; bits &= bits - 1)
        count = list_failing_in(tree, level - 1, item * PANEL + __builtin_ctz(bits), threshold, failing, count);
    return count;
}

/* List the points that are not shown to pass, and return how many they are. The list has room for all. */
INLINE int box_tree_list_failing(const BoxTree *tree, Threshold threshold, int *failing) {
    const BoxLevel *top = tree->levels + tree->top;
    int count = 0;
    for (int first = 0; first < top->lows.count; first += PANEL)
        for (unsigned bits = failing_in_panel(top, first, threshold); bits; bits &= bits - 1)
            count = list_failing_in(tree, tree->top, first + __builtin_ctz(bits), &threshold, failing, count);
    return count;
}
