# Quick looks at the data in floats, for Python. Nothing here is trusted.

cdef extern from "search/closeness.h" nogil:
    ctypedef struct Closeness:
        double leverage, nearest_twins, farthest_twins, by_chance, many_twins, plainly_thick

    ctypedef struct Parts:
        const double *generators
        const double *rows
        int generator_count, row_count, length

    bint parts_are_close(Parts, double, Closeness, Arena *)
    int gather_marked_rows(FloatRows, const uint8_t *, double *)
    double shortest_normal(Parts)
    void centre_of(Parts, int, double *)
    bint rows_exceed(FloatRows, const double *, double)
    bint findings_are_plain(FloatRows, const Findings *, double, bint)


def is_plain(Classification found not None, double noise):
    if not found.has_interior:
        return False
    return findings_are_plain(found.rows.exact.floats, &found.findings, noise, has_short_numbers(found.rows))


cdef FloatRows borrowed_rows(Memory memory, A, b) except *:
    cdef FloatRows rows
    rows.m, rows.n = A.shape
    rows.A = memory.floats(A, <size_t>rows.m * rows.n)
    rows.b = memory.floats(b, rows.m)
    return rows


def shows_no_tie(A, b, bint are_generators, double noise, budget):
    cdef Memory memory = new_memory()
    cdef FloatRows rows = borrowed_rows(memory, A, b)
    if rows.m < 1 or rows.n < 2:
        return False
    cdef BudgetMonitor monitor = new_monitor(budget)
    with nogil:
        outcome = search.look_for_ties(rows, are_generators, noise, &memory.arena, &monitor.budget)
    monitor.finish(outcome)
    return outcome == DONE


cdef int gather_needed(Memory memory, FloatRows rows, bytes is_needed, const double **table) except -1:
    """Returns their number. The marks may go on beyond the last row."""
    if len(is_needed) < rows.m:
        raise ValueError("each row needs a mark")
    cdef double *needed = memory.doubles(<size_t>rows.m * (rows.n + 1))
    table[0] = needed
    return gather_marked_rows(rows, is_needed, needed)


cdef Closeness as_closeness(rule) except *:
    cdef Closeness c
    c.leverage, c.nearest_twins, c.farthest_twins, c.by_chance, c.many_twins, c.plainly_thick = rule
    return c


cdef bint are_close(Memory memory, Parts parts, double noise, Closeness rule) except -1:
    cdef bint found = parts_are_close(parts, noise, rule, &memory.arena)
    if memory.arena.failed:
        raise MemoryError
    return found


def has_close_facets(A, b, bytes is_corner not None, facets, double noise, rule):
    cdef Memory memory = new_memory()
    cdef FloatRows generators = borrowed_rows(memory, A, b)
    cdef Parts parts
    parts.length, parts.row_count = generators.n + 1, len(facets)
    parts.generator_count = gather_needed(memory, generators, is_corner, &parts.generators)
    parts.rows = memory.floats(facets, <size_t>parts.row_count * parts.length)
    return are_close(memory, parts, noise, as_closeness(rule))


def has_close_vertices(A, b, bytes is_facet not None, generators, at_infinity, bint is_flat, double noise, rule):
    cdef Memory memory = new_memory()
    cdef FloatRows rows = borrowed_rows(memory, A, b)
    cdef Closeness closeness = as_closeness(rule)
    cdef size_t k, length = rows.n + 1, count = len(generators), ray_count = len(at_infinity), point_count = 0
    cdef const Py_ssize_t *rays = <const Py_ssize_t *>memory.borrow(at_infinity, ray_count, sizeof(Py_ssize_t))
    cdef double *own = <double *>memory.copy(generators, count * length, sizeof(double))
    for k in range(ray_count):
        if not 0 <= rays[k] < <Py_ssize_t>count:
            raise IndexError(rays[k])
        own[rays[k] * length + rows.n] = 0
    for k in range(count):
        point_count += own[k * length + rows.n] > 0
    if point_count + ray_count < count:
        return True  # Floats cannot tell some point from a ray.

    cdef Parts parts = Parts(own, NULL, count, 0, length)
    cdef double *centre = memory.doubles(length)
    centre_of(parts, point_count, centre)
    if not is_flat and not rows_exceed(rows, centre, closeness.plainly_thick * noise):
        return True
    parts.row_count = gather_needed(memory, rows, is_facet, &parts.rows)
    return are_close(memory, parts, noise / (shortest_normal(parts) or 1), closeness)


cdef bint plain_span(Memory memory, vectors, double noise, double ray_length, Span *span, SpanQuestion *q) except -1:
    q.count, q.length = vectors.shape
    if q.count < 1 or q.length < 2:
        raise ValueError("a span needs a vector and a variable")
    q.vectors, q.noise, q.ray_length = memory.floats(vectors, <size_t>q.count * q.length), noise, ray_length
    return shown(search.find_plain_span(q, span, &memory.arena))


cdef list columns_beside(Memory memory, const Span *span, int n, const double **basis_in_order):
    """Those without a pivot. The basis vectors are listed in the order of theirs."""
    cdef int j, k, listed = 0
    cdef list others = []
    for j in range(n):
        for k in range(span.rank):
            if span.pivots[k] == j:
                basis_in_order[listed] = span.basis + <size_t>k * n
                listed += 1
                break
        else:
            others.append(j)
    return others


def plain_frame(generators, double noise, double ray_length):
    cdef Memory memory = new_memory()
    cdef SpanQuestion question
    cdef Span span
    if not plain_span(memory, generators, noise, ray_length, &span, &question):
        return None
    cdef int j, k, n = question.length - 1, count = n - span.rank
    cdef const double **basis = <const double **>memory.take(sizeof(double *) * n)
    cdef list dependent = columns_beside(memory, &span, n, basis)
    cdef double *slopes = memory.doubles(<size_t>(span.rank + 1) * count)
    cdef double *constants = slopes + <size_t>span.rank * count
    cdef size_t place
    for place, j in enumerate(dependent):
        constants[place] = question.vectors[j]
        for k in range(span.rank):
            slopes[<size_t>k * count + place] = basis[k][j]
            constants[place] -= question.vectors[span.pivots[k]] * span.basis[<size_t>k * n + j]
    return dependent, as_bytes(slopes, sizeof(double) * (span.rank + 1) * count)


def plain_lines(rows, double noise):
    cdef Memory memory = new_memory()
    cdef SpanQuestion question
    cdef Span span
    if not plain_span(memory, rows, noise, 0, &span, &question):
        return None
    cdef int j, k, n = question.length - 1
    cdef const double **basis = <const double **>memory.take(sizeof(double *) * n)
    cdef list along = columns_beside(memory, &span, n, basis)
    cdef double *leans = memory.doubles(<size_t>span.rank * len(along))
    cdef size_t place
    for place, j in enumerate(along):
        for k in range(span.rank):
            leans[place * span.rank + k] = 0 - basis[k][j]
    return along, as_bytes(leans, sizeof(double) * span.rank * len(along))
