/* The facets of a cone of generators in floats, where what is within a tolerance of a facet counts as on it.
 *
 * It is the double description (Fukuda and Prodon 1996), led as Quickhull is (Barber, Dobkin and Huhdanpaa 1996): each
 * generator waits at one facet that it violates, and the farthest is inserted. Ridges are found from the incidence
 * alone. Rounding can make that inconsistent, and then the proof refuses the answer.
 */
#pragma once
#include <math.h>

#include "../common/budget.h"
#include "../common/small_sets.h"
#include "../common/subfaces.h"
#include "../common/vectors.h"
#include "../cones/box_tree.h"
#include "interface.h"

enum { NO_GENERATOR = -1, MOST_SWEEPS = 8, SAMPLE_FOR_BASIS = 1000 };
static const double THINNEST_SAMPLE = 0.01;
/* With more facets than this or than generators, and no generator seen near one, the exact route is the quicker. */
enum { MANY_FACETS_WITHOUT_TIE = 48 };
/* Likewise with none merged. In many variables a few generators make that many, so then the search goes on for some
 * turns, or up to the second number. */
enum { MANY_UNMERGED_FACETS = 100, MOST_UNMERGED_FACETS = 250, TURNS_FOR_EACH_VARIABLE = 3 };
/* Up to this many facets, it is quicker to try them all than to follow the lists. */
enum { MOST_SCANNED_FACETS = 2000 };
/* Of its tolerance: a new facet that misses its own generators by more is fitted to them afresh. */
static const double LARGEST_RESIDUAL = 1.0 / 16;
/* If it then misses them by this, the incidence is inconsistent. To go on would only multiply the facets. */
static const double HOPELESS_RESIDUAL = 100;

typedef struct {
    double *normal, tolerance;
    NumberList members; /* the inserted generators that are on it */
    SmallSet set;       /* their turns, while there are few */
    int first_waiting;  /* the start of a list, through `next_waiting` */
    int deepest;        /* of those that wait; with its value, and the next lowest */
    double least_value, next_least_value;
    int is_alive;
    int tested_for; /* the insertion for which it has a value */
    double value;
} MergedFacet;

typedef struct {
    ProposalQuestion question;   /* Its vectors are the generators, at like sizes. */
    const double *uncertainties; /* how far each coordinate may be off */
    MergedFacet *facets;
    int facet_count, facet_room, alive_count, insertion_count, has_merged, has_seen_tie;
    NumberList *facets_of; /* by generator: those alive that it is on */
    int *next_waiting;
    uint8_t *is_inserted;
    int inserted_count, in_turn[SMALL_SET_ROOM]; /* the first generators to be inserted */
    int is_small;                                /* whether the facets' sets are in use, in place of `facets_of` */
    SmallPart *ridges;
    NumberList violated, receiving, neighbours, queue, unused; /* of facets */
    double *inside;                                            /* a vector well inside the cone */
    double *residuals;                                         /* room for all the generators */
    SubfaceFinder finder;
    Arena *arena;
    Budget *budget;
} Merging;

/* The answer, in the arena. A facet lists its corners alone. */
typedef struct {
    int facet_count;
    double *normals;
    int64_t *starts;
    int *members;
    uint8_t *has_points; /* whether a generator on it has a last entry */
} MergedCone;

INLINE double merging_dot(const double *a, const double *b, int length) {
    double sum = a[0] * b[0] + a[1] * b[1]; /* Most vectors are so short that the loop would be most of the time. */
    if (length < 4) return length == 2 ? sum : sum + a[2] * b[2];
    sum += a[2] * b[2] + a[3] * b[3];
    for (int j = 4; j < length; j++) sum += a[j] * b[j];
    return sum;
}

INLINE const double *merging_generator(const Merging *m, int i) {
    return m->question.vectors + (size_t)i * m->question.length;
}

INLINE void merging_project(double *vector, const double *unit, int length) {
    double share = merging_dot(vector, unit, length);
    for (int j = 0; j < length; j++) vector[j] -= share * unit[j];
}

/* One step of Gram-Schmidt on the residuals: the first that is about the longest becomes `unit`. Returns its place. */
static int merging_take_longest(Merging *m, int count, double slack, double *unit, double *longest) {
    int length = m->question.length, chosen = 0;
    double most = 0;
    for (int i = 0; i < count; i++) {
        const double *residual = m->residuals + (size_t)i * length;
        most = MAX(most, merging_dot(residual, residual, length));
    }
    *longest = sqrt(most);
    if (!(*longest > 2 * slack)) slack = 0;
    double enough = slack ? (*longest - slack) * (*longest - slack) * (1 - 0x1p-50) : most, square = 0;
    for (; chosen < count; chosen++) {
        square = merging_dot(m->residuals + (size_t)chosen * length, m->residuals + (size_t)chosen * length, length);
        if (square >= enough) break;
    }
    if (chosen == count || !(square > 0)) return -1;
    for (int j = 0; j < length; j++) unit[j] = m->residuals[(size_t)chosen * length + j] / sqrt(square);
    for (int i = 0; i < count; i++) merging_project(m->residuals + (size_t)i * length, unit, length);
    return chosen;
}

static void merging_normalise(const Merging *m, MergedFacet *facet) {
    double largest = largest_magnitude(facet->normal, m->question.length);
    facet->tolerance = 0;
    for (int j = 0; j < m->question.length; j++) {
        facet->normal[j] /= largest;
        facet->tolerance +=
            2 * m->uncertainties[j] * fabs(facet->normal[j]); /* The facet is as far off as a generator. */
    }
}

/* Lay the facet through a fat simplex of its generators, so that errors are not handed down from facet to facet. */
static void merging_fit(Merging *m, MergedFacet *facet) {
    int length = m->question.length, count = facet->members.count;
    double *unit = m->residuals + (size_t)count * length, longest;
    for (int i = 0; i < count; i++)
        memcpy(m->residuals + (size_t)i * length, merging_generator(m, facet->members.items[i]),
               sizeof(double) * length);
    for (int step = 0; step < length - 1 && merging_take_longest(m, count, 0, unit, &longest) >= 0; step++)
        merging_project(facet->normal, unit, length);
    merging_normalise(m, facet);
}

static int merging_fits(const Merging *m, const MergedFacet *facet, double share) {
    for (int i = 0; i < facet->members.count; i++) {
        double value = merging_dot(facet->normal, merging_generator(m, facet->members.items[i]), m->question.length);
        if (!(fabs(value) <= share * facet->tolerance)) return 0;
    }
    return 1;
}

/* Its number, or -1 if memory ran out. It is on no generator's list yet. The other facets may move. */
static int merging_new_facet(Merging *m) {
    if (!m->unused.count && m->facet_count == m->facet_room) {
        MergedFacet *facets = TAKE(m->arena, MergedFacet, 2 * (size_t)m->facet_room);
        if (!facets) return -1;
        m->facets = memcpy(facets, m->facets, sizeof(MergedFacet) * (size_t)m->facet_room);
        m->facet_room *= 2;
    }
    int k = m->unused.count ? m->unused.items[--m->unused.count] : m->facet_count;
    if (k == m->facet_count) {
        m->facets[m->facet_count++] =
            (MergedFacet){.normal = arena_take_packed(m->arena, sizeof(double) * m->question.length)};
    }
    MergedFacet *facet = m->facets + k;
    facet->members.count = 0;
    facet->set = (SmallSet){{0}};
    facet->first_waiting = NO_GENERATOR;
    facet->least_value = INFINITY;
    facet->next_least_value = INFINITY;
    facet->is_alive = 1;
    m->alive_count++;
    return m->arena->failed ? -1 : k;
}

INLINE void merging_add_member(Merging *m, MergedFacet *facet, int generator, int turn) {
    list_append(&facet->members, generator, m->arena);
    if (m->is_small) small_set_flip(&facet->set, turn);
}

static void merging_list_facet(Merging *m, int k) {
    if (m->is_small) return;
    const NumberList *members = &m->facets[k].members;
    for (int i = 0; i < members->count; i++) list_append(m->facets_of + members->items[i], k, m->arena);
}

static void merging_remove_facet(Merging *m, int k) {
    const NumberList *members = &m->facets[k].members;
    for (int i = 0; !m->is_small && i < members->count; i++) {
        NumberList *list = m->facets_of + members->items[i];
        int place = 0;
        while (list->items[place] != k) place++;
        list->items[place] = list->items[--list->count];
    }
    m->facets[k].is_alive = 0;
    m->alive_count--;
    list_append(&m->unused, k, m->arena);
}

/* At the first of the receiving facets that it violates, if there is any. */
INLINE void merging_make_wait(Merging *m, int generator) {
    for (int i = 0; i < m->receiving.count; i++) {
        MergedFacet *facet = m->facets + m->receiving.items[i];
        double value = merging_dot(facet->normal, merging_generator(m, generator), m->question.length);
        m->has_seen_tie |= fabs(value) <= facet->tolerance;
        if (value >= -facet->tolerance) continue;
        if (facet->first_waiting == NO_GENERATOR) list_append(&m->queue, m->receiving.items[i], m->arena);
        m->next_waiting[generator] = facet->first_waiting;
        facet->first_waiting = generator;
        facet->next_least_value = MIN(facet->next_least_value, MAX(facet->least_value, value));
        facet->deepest = value < facet->least_value ? generator : facet->deepest;
        facet->least_value = MIN(facet->least_value, value);
        return;
    }
}

/* Choose a fat simplex among every stride-th generator. False if those are nearly in a subspace. */
static int merging_choose_basis(Merging *m, int stride, double least_thickness, int *basis) {
    int length = m->question.length, count = (m->question.count + stride - 1) / stride;
    double *unit = m->residuals + (size_t)count * length, longest, slack = 0;
    for (int i = 0; i < count; i++)
        memcpy(m->residuals + (size_t)i * length, merging_generator(m, i * stride), sizeof(double) * length);
    for (int j = 0; j < length; j++) slack = MAX(slack, m->uncertainties[j]);
    for (int k = 0; k < length; k++) {
        basis[k] = stride * merging_take_longest(m, count, slack, unit, &longest);
        if (basis[k] < 0 || !(longest > least_thickness)) return 0;
        for (int other = 0; other < k; other++)
            if (basis[other] == basis[k]) return 0;
    }
    return 1;
}

/* The cone of a fat simplex. Of many generators a sample is tried first. */
static Outcome merging_begin(Merging *m) {
    int length = m->question.length, stride = 1 + m->question.count / SAMPLE_FOR_BASIS;
    int *basis = TAKE(m->arena, int, length);
    if (!basis) return NO_MEMORY;
    if (!(stride > 1 && merging_choose_basis(m, stride, THINNEST_SAMPLE, basis)) &&
        !merging_choose_basis(m, 1, 0, basis))
        return NO_INTERIOR;
    for (int k = 0; k < length; k++) {
        m->is_inserted[basis[k]] = 1;
        if (m->is_small) m->in_turn[m->inserted_count++] = basis[k];
        for (int j = 0; j < length; j++) m->inside[j] += merging_generator(m, basis[k])[j];
    }
    for (int k = 0; k < length; k++) {
        if (merging_new_facet(m) < 0) return NO_MEMORY;
        MergedFacet *facet = m->facets + k;
        for (int other = 0; other < length; other++)
            if (other != k) merging_add_member(m, facet, basis[other], other);
        memcpy(facet->normal, merging_generator(m, basis[k]), sizeof(double) * length);
        merging_fit(m, facet);
        merging_fit(m, facet); /* The first leaves what cancellation made. */
        merging_list_facet(m, k);
    }
    return m->arena->failed ? NO_MEMORY : DONE;
}

/* Of those that wait at a facet, the first that is about the farthest. So of twins the first becomes the corner. */
static int merging_farthest(const Merging *m, const MergedFacet *facet) {
    double about_least = facet->least_value + facet->tolerance / 2;
    if (facet->next_least_value > about_least) return facet->deepest;
    int chosen = m->question.count;
    for (int i = facet->first_waiting; i != NO_GENERATOR; i = m->next_waiting[i])
        if (i < chosen && !(merging_dot(facet->normal, merging_generator(m, i), m->question.length) > about_least))
            chosen = i;
    return chosen;
}

INLINE void merging_test(Merging *m, int k, int generator) {
    MergedFacet *facet = m->facets + k;
    if (facet->tested_for == m->insertion_count) return;
    facet->tested_for = m->insertion_count;
    facet->value = merging_dot(facet->normal, merging_generator(m, generator), m->question.length);
    if (!(facet->value > facet->tolerance))
        list_append(facet->value < -facet->tolerance ? &m->violated : &m->receiving, k, m->arena);
}

/* The facets that the generator violates are connected, and each that it lies on meets one of them. */
static void merging_test_around(Merging *m, int first, int generator) {
    m->insertion_count++;
    m->violated.count = 0;
    m->receiving.count = 0;
    merging_test(m, first, generator);
    for (int k = 0; m->is_small && k < m->facet_count; k++)
        if (m->facets[k].is_alive) merging_test(m, k, generator);
    for (int v = 0; !m->is_small && v < m->violated.count; v++) {
        const NumberList *members = &m->facets[m->violated.items[v]].members;
        for (int i = 0; i < members->count; i++) {
            const NumberList *around = m->facets_of + members->items[i];
            for (int k = 0; k < around->count; k++) merging_test(m, around->items[k], generator);
        }
    }
}

/* Lay a new facet, whose members so far are a ridge's, through the generator. */
static Outcome merging_span(Merging *m, int k, int violated, int satisfied, int generator) {
    int length = m->question.length;
    MergedFacet *facet = m->facets + k;
    const MergedFacet *below = m->facets + violated, *above = m->facets + satisfied;
    for (int j = 0; j < length; j++)
        facet->normal[j] = above->value * below->normal[j] - below->value * above->normal[j];
    merging_add_member(m, facet, generator, m->inserted_count);
    merging_normalise(m, facet);
    if (!merging_fits(m, facet, LARGEST_RESIDUAL)) {
        merging_fit(m, facet);
        if (!merging_fits(m, facet, HOPELESS_RESIDUAL)) return NOT_SHOWN;
    }
    list_append(&m->receiving, k, m->arena);
    return m->arena->failed ? NO_MEMORY : merging_dot(facet->normal, m->inside, length) > 0 ? DONE : NOT_SHOWN;
}

INLINE int is_strictly_satisfied(const MergedFacet *facet) { return facet->value > facet->tolerance; }

/* A new facet for each ridge between a violated facet and one that is strictly satisfied. */
static Outcome merging_span_listed_ridges(Merging *m, int violated, int generator) {
    NumberList members = m->facets[violated].members;
    m->finder.work = 0;
    if (!subfaces_find(&m->finder, members.items, members.count, m->facets_of, m->question.length - 2))
        return NO_MEMORY;
    for (const Subface *ridge = m->finder.found; ridge < m->finder.found + m->finder.found_count; ridge++) {
        if (!is_strictly_satisfied(m->facets + ridge->row)) continue;
        int k = merging_new_facet(m);
        if (k < 0) return NO_MEMORY;
        for (int i = 0; i < ridge->count; i++)
            list_append(&m->facets[k].members, members.items[ridge->positions[i]], m->arena);
        Outcome outcome = merging_span(m, k, violated, ridge->row, generator);
        if (outcome != DONE) return outcome;
    }
    return budget_interrupted(m->budget, 8 * m->finder.work) ? STOPPED : DONE;
}

/* The same while the sets are small. */
INLINE Outcome merging_span_small_ridges(Merging *m, int violated, int generator, int words) {
    int count = 0, turns[SMALL_SET_ROOM];
    const SmallSet own = m->facets[violated].set;
    for (int i = 0; i < m->neighbours.count; i++) {
        int k = m->neighbours.items[i];
        count = keep_greatest(m->ridges, count, &own, &m->facets[k].set, k, m->question.length - 2, words);
    }
    for (const SmallPart *ridge = m->ridges; ridge < m->ridges + count; ridge++) {
        if (!is_strictly_satisfied(m->facets + ridge->source)) continue;
        int k = merging_new_facet(m), size = small_set_list(&ridge->members, turns);
        if (k < 0) return NO_MEMORY;
        for (int i = 0; i < size; i++) merging_add_member(m, m->facets + k, m->in_turn[turns[i]], turns[i]);
        Outcome outcome = merging_span(m, k, violated, ridge->source, generator);
        if (outcome != DONE) return outcome;
    }
    return budget_interrupted(m->budget, 8 * (int64_t)m->neighbours.count) ? STOPPED : DONE;
}

/* The facets that may share a ridge with a violated one. */
INLINE void merging_find_neighbours(Merging *m, int words) {
    SmallSet cut = {{0}};
    for (int v = 0; v < m->violated.count; v++)
        for (int w = 0; w < SMALL_SET_WORDS; w++) cut.words[w] |= m->facets[m->violated.items[v]].set.words[w];
    m->neighbours.count = 0;
    for (int k = 0; k < m->facet_count; k++)
        if (m->facets[k].is_alive && small_sets_share(&cut, &m->facets[k].set, m->question.length - 2, words))
            list_append(&m->neighbours, k, m->arena);
}

static int merging_outgrow_small_sets(Merging *m) {
    m->is_small = 0;
    if (!(m->facets_of = take_zeroed(m->arena, sizeof(NumberList) * (size_t)m->question.count))) return 0;
    for (int k = 0; k < m->facet_count; k++)
        if (m->facets[k].is_alive) merging_list_facet(m, k);
    return !m->arena->failed;
}

/* The finder's tables are by facet, so they must keep up with them. */
static int merging_make_room(Merging *m, int rows) {
    if (rows <= m->finder.touched.capacity) return 1;
    arena_free(m->finder.scratch);
    m->finder = take_subface_finder(m->arena, 2 * rows);
    return !m->arena->failed;
}

static Outcome merging_insert(Merging *m, int first, int generator) {
    int is_full = m->inserted_count == SMALL_SET_ROOM || m->facet_count > MOST_SCANNED_FACETS;
    if (m->is_small && is_full && !merging_outgrow_small_sets(m)) return NO_MEMORY;
    merging_test_around(m, first, generator);
    int touching = m->receiving.count;
    m->has_merged |= touching > 0;
    m->is_inserted[generator] = 1;
    if (m->is_small) {
        m->in_turn[m->inserted_count] = generator;
        FOR_SETS_BELOW(m->inserted_count, merging_find_neighbours, m);
    } else if (!merging_make_room(m, m->facet_count)) {
        return NO_MEMORY;
    }
    for (int v = 0; v < m->violated.count; v++) {
        int violated = m->violated.items[v];
        Outcome outcome = m->is_small
                              ? FOR_SETS_BELOW(m->inserted_count, merging_span_small_ridges, m, violated, generator)
                              : merging_span_listed_ridges(m, violated, generator);
        if (outcome != DONE) return outcome;
        if (m->alive_count - m->violated.count > m->question.most_facets) return TOO_MANY_RAYS;
    }
    for (int i = 0; i < touching; i++) {
        merging_add_member(m, m->facets + m->receiving.items[i], generator, m->inserted_count);
        if (!m->is_small) list_append(m->facets_of + generator, m->receiving.items[i], m->arena);
    }
    m->inserted_count++;
    for (int i = touching; i < m->receiving.count; i++) merging_list_facet(m, m->receiving.items[i]);
    if (m->arena->failed) return NO_MEMORY;
    for (int v = 0; v < m->violated.count; v++) {
        for (int i = m->facets[m->violated.items[v]].first_waiting, next; i != NO_GENERATOR; i = next) {
            next = m->next_waiting[i];
            if (i != generator) merging_make_wait(m, i);
        }
        merging_remove_facet(m, m->violated.items[v]);
    }
    return DONE;
}

INLINE int merging_is_pointless(const Merging *m) {
    int has_tried_enough = m->insertion_count >= TURNS_FOR_EACH_VARIABLE * m->question.length;
    int most = has_tried_enough ? MANY_UNMERGED_FACETS : MOST_UNMERGED_FACETS;
    int most_without_tie = MIN(MANY_FACETS_WITHOUT_TIE, m->question.count);
    return m->question.may_give_up && !m->has_merged && m->alive_count > (m->has_seen_tie ? most : most_without_tie);
}

INLINE int merging_has_seen_enough(const Merging *m) {
    return m->question.only_looks && (m->has_seen_tie || m->has_merged);
}

/* Mark the generators that violate some receiving facet. Of many, that is far quicker than to put each to each. */
static Outcome merging_mark_violating(Merging *m, uint8_t *is_violating) {
    const ProposalQuestion *q = &m->question;
    BoxTree tree;
    int *violating = TAKE(m->arena, int, q->count);
    if (!box_tree_build(&tree, q->vectors, NULL, q->count, q->length, m->receiving.count, m->arena)) return NO_MEMORY;
    for (int k = 0; k < m->receiving.count; k++) {
        if (budget_interrupted(m->budget, (int64_t)q->count * q->length)) return STOPPED;
        const MergedFacet *facet = m->facets + m->receiving.items[k];
        int count = box_tree_list_failing(&tree, (Threshold){facet->normal, .weight = -facet->tolerance}, violating);
        for (int i = 0; i < count; i++) is_violating[violating[i]] = 1;
    }
    return DONE;
}

/* Put every generator that is not inserted to every facet. */
static Outcome merging_make_all_wait(Merging *m) {
    m->receiving.count = 0;
    m->queue.count = 0;
    for (int k = 0; k < m->facet_count; k++)
        if (m->facets[k].is_alive) list_append(&m->receiving, k, m->arena);
    uint8_t *is_violating = NULL; /* At first, most are. */
    if (m->insertion_count && boxes_pay(m->question.count, m->receiving.count)) {
        if (!(is_violating = take_zeroed(m->arena, m->question.count))) return NO_MEMORY;
        Outcome outcome = merging_mark_violating(m, is_violating);
        if (outcome != DONE) return outcome;
    }
    for (int i = 0; i < m->question.count; i++) {
        if (m->is_inserted[i] || (is_violating && !is_violating[i])) continue;
        if (budget_interrupted(m->budget, (int64_t)m->receiving.count * m->question.length)) return STOPPED;
        merging_make_wait(m, i);
        if (merging_has_seen_enough(m)) return NOT_SHOWN;
    }
    return DONE;
}

/* Insert until no generator waits. */
static Outcome merging_sweep(Merging *m) {
    Outcome outcome = merging_make_all_wait(m);
    if (outcome != DONE) return outcome;
    /* The oldest facets come first, until something merges. Then the newest, which finishes a merged facet sooner. */
    for (int turn = 0; turn < m->queue.count;) {
        int k = m->queue.items[m->has_merged ? --m->queue.count : turn++];
        if (!m->facets[k].is_alive || m->facets[k].first_waiting == NO_GENERATOR) continue;
        outcome = merging_insert(m, k, merging_farthest(m, m->facets + k));
        if (outcome != DONE) return outcome;
        if (merging_has_seen_enough(m)) return NOT_SHOWN;
        if (merging_is_pointless(m)) return WORK_LIMIT_REACHED;
    }
    return m->arena->failed ? NO_MEMORY : DONE;
}

/* The corners are the generators whose sets of facets are greatest. Each facet gets them in rising order. */
static Outcome merging_write(Merging *m, MergedCone *cone) {
    int length = m->question.length, count = 0;
    NumberList *members_of = TAKE(m->arena, NumberList, m->alive_count + 1);
    int *all = TAKE(m->arena, int, m->alive_count + 1);
    const Subface **by_generator = take_zeroed(m->arena, sizeof(Subface *) * (size_t)m->question.count);
    *cone = (MergedCone){m->alive_count, TAKE(m->arena, double, (size_t)m->alive_count *length + 1),
                         take_zeroed(m->arena, sizeof(int64_t) * ((size_t)m->alive_count + 2)), NULL,
                         take_zeroed(m->arena, (size_t)m->alive_count + 1)};
    if (m->arena->failed || !merging_make_room(m, m->question.count)) return NO_MEMORY;
    for (MergedFacet *facet = m->facets; facet < m->facets + m->facet_count; facet++) {
        if (!facet->is_alive) continue;
        merging_fit(m, facet);
        memcpy(cone->normals + (size_t)count * length, facet->normal, sizeof(double) * length);
        members_of[count] = facet->members;
        for (int i = 0; i < facet->members.count; i++)
            cone->has_points[count] |= merging_generator(m, facet->members.items[i])[length - 1] != 0;
        all[count] = count;
        count++;
    }
    if (!subfaces_find(&m->finder, all, count, members_of, length - 1)) return NO_MEMORY;
    int64_t *ends = cone->starts + 1; /* While the lists are filled, ends[k] is the next place in that of facet k. */
    for (const Subface *corner = m->finder.found; corner < m->finder.found + m->finder.found_count; corner++) {
        by_generator[corner->row] = corner;
        for (int i = 0; i < corner->count; i++) ends[corner->positions[i] + 1]++;
    }
    for (int k = 1; k <= count; k++) ends[k] += ends[k - 1];
    cone->members = TAKE(m->arena, int, ends[count] + 1);
    if (!cone->members) return NO_MEMORY;
    for (int generator = 0; generator < m->question.count; generator++) {
        const Subface *corner = by_generator[generator];
        for (int i = 0; corner && i < corner->count; i++) cone->members[ends[corner->positions[i]]++] = generator;
    }
    return DONE;
}

/* The generators must have at least three entries. */
static Outcome merging_run(const ProposalQuestion *question, const double *generators, const double *uncertainties,
                           MergedCone *cone, Arena *arena, Budget *budget) {
    size_t count = question->count;
    int room = 2 * question->length;
    Merging m = {.question = *question,
                 .uncertainties = uncertainties,
                 .is_small = question->length < SMALL_SET_ROOM,
                 .ridges = TAKE(arena, SmallPart, MOST_SCANNED_FACETS),
                 .facets = TAKE(arena, MergedFacet, room),
                 .facet_room = room,
                 .next_waiting = TAKE(arena, int, count),
                 .is_inserted = take_zeroed(arena, count),
                 .inside = take_zeroed(arena, sizeof(double) * question->length),
                 .residuals = TAKE(arena, double, (count + 1) * question->length),
                 .arena = arena,
                 .budget = budget};
    m.question.vectors = generators;
    int has_room = !arena->failed && (m.is_small || merging_outgrow_small_sets(&m));
    Outcome outcome = has_room ? merging_begin(&m) : NO_MEMORY;
    /* A generator may be within the tolerance of the facets that it was last put to, and still violate a later one. */
    for (int sweep = 0, before = -1; outcome == DONE && sweep < MOST_SWEEPS && m.insertion_count > before; sweep++) {
        before = m.insertion_count;
        outcome = merging_sweep(&m);
    }
    if (outcome == DONE) outcome = question->only_looks ? WORK_LIMIT_REACHED : merging_write(&m, cone);
    arena_free(m.finder.scratch);
    return outcome;
}
