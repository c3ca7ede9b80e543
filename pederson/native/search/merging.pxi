# The double description with a tolerance, for Python. Nothing here is trusted.

cdef extern from "search/merging.h" nogil:
    ctypedef struct MergingQuestion:
        const double *generators
        int count, length
        const double *uncertainties
        double least_thickness
        int most_facets
        int64_t most_unmerged

    ctypedef struct MergedCone:
        int facet_count
        double *normals
        int64_t *starts
        int *members

    Outcome merging_run(const MergingQuestion *, MergedCone *, Arena *, Budget *)


def merged_facets(generators, uncertainties, double least_thickness, int most_facets, int64_t most_unmerged, budget):
    cdef Memory memory = new_memory()
    cdef int count = len(generators), length = len(uncertainties)
    if length < 3:
        raise ValueError("a cone needs three dimensions to have ridges")
    cdef MergingQuestion question = MergingQuestion(
        <double *>memory.copy(generators, <size_t>count * length, sizeof(double)),
        count,
        length,
        <double *>memory.copy(uncertainties, length, sizeof(double)),
        least_thickness,
        most_facets,
        most_unmerged,
    )
    cdef MergedCone cone = MergedCone(0, NULL, NULL, NULL)
    cdef BudgetMonitor monitor = new_monitor(budget)
    with nogil:
        outcome = merging_run(&question, &cone, &memory.arena, &monitor.budget)
    monitor.finish(outcome)
    if outcome != DONE:
        reasons = {NO_INTERIOR: "flat", TOO_MANY_RAYS: "too large", WORK_LIMIT_REACHED: "nothing to merge"}
        return reasons.get(outcome, "no proposal")
    return (
        as_bytes(cone.normals, sizeof(double) * cone.facet_count * length),
        as_bytes(cone.starts, sizeof(int64_t) * (cone.facet_count + 1)),
        as_bytes(cone.members, sizeof(int) * cone.starts[cone.facet_count]),
    )
