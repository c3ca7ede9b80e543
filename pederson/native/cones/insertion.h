/* One step of the double description (Motzkin, Raiffa, Thompson and Thrall 1953): cutting the cone by one more row.
 *
 * The rays at which the row is negative go. A new ray lies on each edge from one of those to a ray at which it is
 * positive. Since the edges are kept, the work is local, as in the incremental hulls of Clarkson and Shor (1989).
 */
#pragma once
#include "edges.h"
#include "numbers.h"
#include "ridges.h"
#include "team.h"

/* The waiting rows */

/* Among so few, trying all without a branch is quicker than trying one after another. */
enum { FEW_FACET_RAYS = 8 };

INLINE int likeliest_witness(const Cone *cone, int row, Rays rays) {
    int likeliest = 0;
    double least = INFINITY;
    for (int i = 0; i < rays.count; i++) {
        double value = padded_dot(floats_of_row(cone, row), rays.items[i]->z, cone->width);
        likeliest += (i - likeliest) & -(value < least);
        least = MIN(value, least);
    }
    return likeliest;
}

/* Let a row wait at one of these rays on which it is negative, or failing that at one on which it is zero. */
INLINE void find_witness(Worker *worker, int row, Rays rays) {
    Cone *cone = worker->cone;
    Ray *witness = NULL;
    int sign = 1;
    double value = 0;
    int first = rays.count <= FEW_FACET_RAYS ? likeliest_witness(cone, row, rays) : 0;
    for (int i = first; i < first + rays.count && sign >= 0; i++) {
        Ray *ray = rays.items[i < rays.count ? i : i - rays.count];
        sign = sign_at(worker, row, ray, &value);
        if (sign <= 0) witness = ray;
    }
    cone->waiting[row].witness = witness;
    if (!witness) {
        ++*cone->question.settled_rows;
        return;
    }
    cone->waiting[row].depth = sign < 0 ? (float)fabs(value) : -1;
    int head = witness->first_waiting;
    int is_deepest = head == NO_ROW || cone->waiting[row].depth > cone->waiting[head].depth;
    int *link = is_deepest ? &witness->first_waiting : &cone->waiting[head].next;
    cone->waiting[row].next = *link;
    *link = row;
    witness->waiting_count++;
}

INLINE void prefetch_row(const Cone *cone, int row) {
    __builtin_prefetch(floats_of_row(cone, row));
    __builtin_prefetch(cone->row_errors + row);
    __builtin_prefetch(cone->waiting + row);
}

/* A row that waited at a ray that goes need only be put to the new facet: if it is negative, or zero, anywhere on the
 * new cone, then by convexity it is so where the segment from there to the old ray crosses the facet. */
static void move_waiting_rows(Worker *leader, Rays cut) {
    Cone *cone = leader->cone;
    for (int i = 0; i < cut.count; i++) {
        int row = cut.items[i]->first_waiting;
        while (row != NO_ROW && !worker_must_stop(leader, (int64_t)cone->facet.count * cone->width)) {
            int next = cone->waiting[row].next;
            if (next != NO_ROW) prefetch_row(cone, next);
            if (cone->waiting[row].witness) find_witness(leader, row, cone->facet);
            row = next;
        }
    }
}

/* The signs of the row */

INLINE void cone_classify(Worker *worker, Ray *ray) {
    Cone *cone = worker->cone;
    ray->visit = cone->visit;
    ray->sign = sign_at(worker, cone->row, ray, &ray->value);
    if (ray->sign <= 0) rays_push(cone, ray->sign ? &worker->cut : &worker->touched, ray);
}

/* Spread along the edges from the rays in a list that `cone_classify` adds to. A linear function has no local minimum
 * but the global one. So the rays at which the row is negative are connected, and each at which it is zero is next to
 * one of them. If there are none, those at which it is zero are a face, and are connected. */
static void cone_classify_outwards(Worker *worker, const Rays *reached) {
    for (int i = 0; i < reached->count; i++) {
        const Ray *ray = reached->items[i];
        for (int k = 0; k < ray->degree; k++) prefetch_ray(worker->cone, ray->neighbours[k]);
        for (int k = 0; k < ray->degree; k++)
            if (ray->neighbours[k]->visit != worker->cone->visit) cone_classify(worker, ray->neighbours[k]);
    }
}

/* When threads share a deep cut they look at every ray instead, and take blocks of them in turn. */
static void cone_classify_share(Worker *worker) {
    enum { BLOCK = 32 };
    Cone *cone = worker->cone;
    for (int owner = 0; owner < cone->sharing; owner++) {
        Rays all = cone->workers[owner].all;
        for (int first = worker->part * BLOCK; first < all.count && !cone_failed(cone); first += cone->sharing * BLOCK)
            for (int i = first; i < MIN(first + BLOCK, all.count); i++)
                if (is_live(all.items[i])) cone_classify(worker, all.items[i]);
    }
}

/* The new rays */

/* The rows of `cut` must be marked. */
INLINE void split_edge(Worker *worker, Ray *cut, Ray *kept) {
    Cone *cone = worker->cone;
    Ray *ray = new_ray(worker);
    if (!ray) return;
    for (int k = 0; k < kept->row_count; k++)
        if (worker->marks[kept->rows[k]] == worker->mark) ray_add_row(worker, ray, kept->rows[k]);
    ray_add_row(worker, ray, cone->row);
    if (is_simple(cone, ray))
        while (ray->degree < simple_count(cone) - 1) ray->neighbours[ray->degree++] = NULL;
    ray_add_neighbour(worker, ray, kept);

    /* Another thread may be changing another of these places. */
    int place = 0;
    while (LOAD(kept->neighbours[place]) != cut) place++;
    STORE(kept->neighbours[place], ray);

    if (!cone_failed(cone)) place_on_edge(worker, ray, cut, kept);
    rays_push(cone, &worker->fresh, ray);
    worker->all_fresh_are_simple &= is_simple(cone, ray);
}

/* The rays lie scattered in memory, and waiting for them is most of the cost. So they are asked for ahead. */
INLINE void prefetch_for_splitting(const Cone *cone, Rays cut, int i) {
    if (i + 2 < cut.count) prefetch_ray(cone, cut.items[i + 2]);
    if (i + 1 == cut.count || !is_simple(cone, cut.items[i + 1])) return;
    const Ray *next = cut.items[i + 1];
    for (int k = 0; k < next->degree; k++) prefetch_ray(cone, next->neighbours[k]);
}

static void split_cut_edges(Worker *worker) {
    Cone *cone = worker->cone;
    worker->all_fresh_are_simple = 1;
    for (int i = 0; i < worker->cut.count; i++) {
        Ray *cut = worker->cut.items[i];
        if (worker->fresh.count > cone->question.most_rays) cone_fail(cone, TOO_MANY_RAYS);
        if (worker_must_stop(worker, (int64_t)cut->degree * cone->width * 32)) return;
        prefetch_for_splitting(cone, worker->cut, i);
        if (worker->dead.count > 2) prefetch_ray(cone, worker->dead.items[worker->dead.count - 3]);
        worker->mark++;
        for (int k = 0; k < cut->row_count; k++) worker->marks[cut->rows[k]] = worker->mark;
        for (int k = 0; k < cut->degree; k++)
            if (cut->neighbours[k]->sign > 0) split_edge(worker, cut, cut->neighbours[k]);
    }
}

/* An old ray on the new facet keeps all its edges but those to the rays that go. */
static void move_onto_facet(Worker *leader, Ray *ray) {
    int kept = 0;
    for (int k = 0; k < ray->degree; k++) {
        Ray *other = ray->neighbours[k];
        if (other->visit != leader->cone->visit || other->sign >= 0) ray->neighbours[kept++] = other;
    }
    ray->degree = kept;
    ray_add_row(leader, ray, leader->cone->row);
}

/* List the rays of the new facet. True if they are all simple. */
static int gather_facet(Cone *cone) {
    int all_simple = 1;
    cone->facet.count = 0;
    for (Worker *worker = cone->workers; worker < cone->workers + cone->sharing; worker++) {
        for (int i = 0; i < worker->fresh.count; i++) rays_push(cone, &cone->facet, worker->fresh.items[i]);
        for (int i = 0; i < worker->touched.count; i++) {
            move_onto_facet(cone->workers, worker->touched.items[i]);
            rays_push(cone, &cone->facet, worker->touched.items[i]);
        }
        all_simple &= worker->touched.count == 0 && worker->all_fresh_are_simple;
        cone->live_count += worker->fresh.count - worker->cut.count;
        cone->workers->budget->pivots += worker->fresh.count;
    }
    return all_simple;
}

static void release_cut_rays(Worker *worker) {
    for (int i = 0; i < worker->cut.count; i++) {
        release_ray(worker, worker->cut.items[i]);
        rays_push(worker->cone, &worker->dead, worker->cut.items[i]);
    }
}

/* Threads pay once the facets are this large, and are this share of the cone or more. */
enum { LEAST_SHARED_FACET = 200, SHARED_FACET_DIVISOR = 32 };

static void begin_row(Cone *cone, int row, int sharing) {
    cone->row = row;
    cone->visit++;
    cone->sharing = sharing;
    cone->waiting[row].witness = NULL;
    ++*cone->question.settled_rows;
    for (Worker *worker = cone->workers; worker < cone->workers + sharing; worker++) {
        worker->cut.count = 0;
        worker->touched.count = 0;
        worker->fresh.count = 0;
    }
}

/* The row must wait at a ray that violates it. */
static void insert_row(Cone *cone, int row) {
    Worker *leader = cone->workers;
    Ray *witness = cone->waiting[row].witness;
    int last_facet = cone->facet.count;
    int is_large = last_facet >= LEAST_SHARED_FACET && last_facet >= cone->live_count / SHARED_FACET_DIVISOR;
    begin_row(cone, row, is_large ? cone->question.threads : 1);
    cone->answer.inserted[cone->answer.inserted_count++] = row;

    if (cone->sharing > 1) {
        team_run(cone, cone_classify_share);
    } else {
        cone_classify(leader, witness);
        cone_classify_outwards(leader, &leader->cut);
    }
    if (cone_failed(cone)) return;
    team_run(cone, split_cut_edges);
    if (cone_failed(cone)) return;
    int all_simple = gather_facet(cone);
    if (cone->live_count > cone->question.most_rays) cone_fail(cone, TOO_MANY_RAYS);
    if (leader->budget->pivots > leader->budget->max_pivots)
        cone_fail(cone, OUT_OF_PIVOTS); /* A new ray counts as one. */
    if (cone_failed(cone)) return;
    if (cone->dimension > 2) {
        team_run(cone, match_ridges);
        team_run(cone, join_matched_rays);
    }
    if (!all_simple) join_degenerate_rays(leader);
    for (int part = 0; part < cone->sharing; part++) move_waiting_rows(leader, cone->workers[part].cut);
    team_run(cone, release_cut_rays);
}

/* When no row cuts any more, one that still waits only touches the cone. Note it at each ray of that face. */
static void note_touching_row(Cone *cone, int row) {
    Worker *leader = cone->workers;
    Ray *witness = cone->waiting[row].witness;
    begin_row(cone, row, 1);
    cone_classify(leader, witness);
    cone_classify_outwards(leader, &leader->touched);
    for (int i = 0; i < leader->touched.count; i++) ray_add_row(leader, leader->touched.items[i], row);
    worker_must_stop(leader, (int64_t)leader->touched.count * cone->length * cone->length);
}
