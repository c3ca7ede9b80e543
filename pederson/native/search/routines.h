/* The whole search, as one unit that is built once for each instruction set. */
#pragma once
#include "bounding_box.h"
#include "clarkson.h"
#include "exact_answer.h"
#include "float_elimination.h"
#include "general_position.h"
#include "long_reasons.h"
#include "merged_hull.h"
#include "merged_vertices.h"
#include "near_ties.h"
#include "opposite_rows.h"
#include "optimum_check.h"
#include "spans.h"

#ifdef WIDE
const SearchRoutines avx2_search =
#else
const SearchRoutines portable_search =
#endif
    {.solve = simplex_solve,
     .check_optimum = check_optimum,
     .begin_walk = begin_walk,
     .continue_walk = continue_walk,
     .end_walk = end_walk,
     .check_in_floats = check_in_floats,
     .find_box = find_box,
     .find_opposite_rows = find_opposite_rows,
     .find_scales = find_scales,
     .eliminate_in_floats = eliminate_in_floats,
     .propose_hull = propose_hull,
     .propose_vertices = propose_vertices,
     .look_for_ties = look_for_ties,
     .find_plain_span = find_plain_span,
     .eliminate_exactly = eliminate_exactly,
     .find_cancellation = find_cancellation,
     .find_exact_answer = find_exact_answer,
     .solve_in_more_digits = solve_in_more_digits,
     .find_long_reason = find_long_reason,
     .settle_near_ties = settle_near_ties};
