# The proof that a cone lies between two others, for Python. Trusted.

cdef extern from "cones/nesting.h" nogil:
    ctypedef struct VectorList:
        const double *entries
        int count

    ctypedef struct Nesting:
        int length
        VectorList inner, corners, rows
        const double *outer
        const int64_t *starts
        const int *members
        const double *centre
        const double *slice
        int rows_are_needed

    Outcome nesting_holds(const Nesting *, size_t, Arena *, Budget *)


cdef VectorList copied_vectors(Memory memory, vectors, int length) except *:
    cdef int count = len(vectors)
    return VectorList(<double *>memory.copy(vectors, <size_t>count * length, sizeof(double)), count)


def is_nested(inner, corners, rows, boundary, bint rows_are_needed, size_t most_faces, budget):
    cdef Memory memory = new_memory()
    cdef Nesting nesting
    cdef int k, length = len(boundary.centre)
    nesting.length = length
    nesting.inner = copied_vectors(memory, inner, length)
    nesting.corners = copied_vectors(memory, corners, length)
    nesting.rows = copied_vectors(memory, rows, length)
    nesting.outer = <double *>memory.copy(boundary.outer, <size_t>nesting.corners.count * length, sizeof(double))
    nesting.starts = <int64_t *>memory.copy(boundary.starts, nesting.rows.count + 1, sizeof(int64_t))
    nesting.members = <int *>memory.copy(boundary.members, len(boundary.members), sizeof(int))
    nesting.centre = <double *>memory.copy(boundary.centre, length, sizeof(double))
    nesting.slice = <double *>memory.copy(boundary.slice, length, sizeof(double))
    nesting.rows_are_needed = rows_are_needed
    cdef int64_t listed = len(boundary.members)
    for k in range(nesting.rows.count):
        if not 0 <= nesting.starts[k] <= nesting.starts[k + 1] <= listed:
            raise IndexError(k)
    cdef BudgetMonitor monitor = new_monitor(budget)
    with nogil:
        outcome = nesting_holds(&nesting, most_faces, &memory.arena, &monitor.budget)
    monitor.finish(outcome)
    return None if outcome == WORK_LIMIT_REACHED else outcome == DONE
