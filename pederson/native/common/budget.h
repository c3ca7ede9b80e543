/* The user's limits on pivots and time. */
#pragma once
#include "types.h"

enum { WORK_BETWEEN_POLLS = 1 << 25, LEAST_WORK = 64 };

typedef struct {
    int64_t pivots, max_pivots;
    int64_t work;               /* multiplications, roughly, since the last poll */
    int (*poll)(void *context); /* called every few milliseconds; non-zero stops the run */
    void *context;
} Budget;

/* Count about this many multiplications. True if the run must stop, and from then on always true.
 * So an inner loop may simply give up, and leave it to the next call to end the run. */
INLINE int budget_interrupted(Budget *budget, int64_t work) {
    budget->work += work + LEAST_WORK;
    if (budget->work < WORK_BETWEEN_POLLS) return 0;
    if (budget->poll(budget->context)) return 1;
    budget->work = 0;
    return 0;
}

/* Count a pivot that is about to be made. DONE lets it go ahead. */
INLINE Outcome spend_pivot(Budget *budget, int64_t work) {
    if (budget->pivots >= budget->max_pivots) return OUT_OF_PIVOTS;
    budget->pivots++;
    return budget_interrupted(budget, work) ? STOPPED : DONE;
}

INLINE int ends_run(Outcome outcome) { return outcome == STOPPED || outcome == OUT_OF_PIVOTS || outcome == NO_MEMORY; }
