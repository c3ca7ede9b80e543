# cython: language_level=3, boundscheck=False, wraparound=False, auto_pickle=False, binding=False
"""Python's view of the compiled routines. They run without the GIL, and look for Ctrl-C every few milliseconds."""

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.exc cimport PyErr_CheckSignals
from cpython.mem cimport PyMem_RawFree, PyMem_RawMalloc
from libc.float cimport DBL_MAX
from libc.math cimport fabs
from libc.stdint cimport INT32_MAX, INT64_MAX, int64_t, uint8_t
from libc.string cimport memcpy, memset

cimport cython


cdef extern from "routines.h" nogil:
    ctypedef enum Outcome:
        OPTIMAL, INFEASIBLE, UNBOUNDED, DONE, THIN, STOPPED, OUT_OF_PIVOTS, NO_MEMORY, LOST

    enum:
        FREE, OPEN, FACET, REDUNDANT, PROVEN_FACET, VERDICTS

    ctypedef struct Rows:
        const double *A
        const double *b
        int m, n

    ctypedef struct Watch:
        int64_t pivots, max_pivots, work
        int (*poll)(void *) noexcept
        void *context

    ctypedef struct LinearProgram:
        const double *objective
        const int *equalities
        const int *start
        int equality_count, start_count, witness, sign
        int *basis
        double *x
        double *multipliers
        double *ray

    ctypedef struct Findings:
        uint8_t *verdicts
        int *evidence
        double *points
        int *bases
        double *centre
        int point_count, basis_count, settled

    ctypedef struct Routines:
        Outcome (*solve)(Rows, LinearProgram *, Watch *) noexcept nogil
        Outcome (*begin_walk)(Rows, Findings *, Watch *) noexcept nogil
        Outcome (*walk)(Findings *, Watch *) noexcept nogil
        void (*end_walk)(Findings *) noexcept nogil
        Outcome (*prove_rows)(Rows, int, const Findings *, uint8_t *, int, int, Watch *) noexcept nogil
        Outcome (*prove_claim)(Rows, const LinearProgram *, Outcome, Watch *) noexcept nogil
        int (*doubtful_rows)(Rows, const double *, int *) noexcept nogil

    const Routines portable_routines
    const Routines *WIDE_ROUTINES


cdef const Routines *routines = &portable_routines
STATUSES = ("optimal", "infeasible", "unbounded")


def choose_routines(bint wide):
    global routines
    routines = WIDE_ROUTINES if wide and WIDE_ROUTINES != NULL else &portable_routines


def instructions():
    return "portable" if routines == &portable_routines else "AVX2"


@cython.final
cdef class Run:
    """A system's arrays, the memory for one call, and the account with the user's budget."""

    cdef Py_buffer views[3]
    cdef int view_count, stopped
    cdef char *memory
    cdef Rows rows
    cdef Watch watch
    cdef LinearProgram lp
    cdef Findings findings
    cdef uint8_t *proven
    cdef object budget, error

    def __dealloc__(self):
        routines.end_walk(&self.findings)
        PyMem_RawFree(self.memory)
        for i in range(self.view_count):
            PyBuffer_Release(&self.views[i])

    cdef const double *borrow(self, array, Py_ssize_t count) except? NULL:
        cdef Py_buffer *view = &self.views[self.view_count]
        PyObject_GetBuffer(array, view, PyBUF_C_CONTIGUOUS)
        self.view_count += 1
        if view.itemsize != sizeof(double) or (count >= 0 and view.len != count * view.itemsize):
            raise ValueError("the kernel takes float64 arrays of matching sizes")
        return <const double *>view.buf

    cdef char *allocate(self, size_t size) except NULL:
        self.memory = <char *>PyMem_RawMalloc(size + 1)
        if self.memory == NULL:
            raise MemoryError
        return self.memory

    cdef int load_program(self, objective, equalities, start) except -1:
        cdef int n = self.rows.n, count = 0
        self.lp.objective = self.borrow(objective, n)
        self.lp.x = <double *>self.allocate(3 * n * sizeof(double) + (n + len(equalities) + len(start)) * sizeof(int))
        self.lp.multipliers, self.lp.ray = self.lp.x + n, self.lp.x + 2 * n
        self.lp.basis = <int *>(self.lp.ray + n)
        for row in (*equalities, *start):
            if not 0 <= row < self.rows.m:
                raise IndexError(row)
            self.lp.basis[n + count] = row
            count += 1
        self.lp.equalities, self.lp.equality_count = self.lp.basis + n, len(equalities)
        self.lp.start, self.lp.start_count = self.lp.equalities + self.lp.equality_count, len(start)
        return 0

    cdef int finish(self, Outcome outcome) except -1:
        self.budget.pivots = self.watch.pivots
        if self.error is not None:
            error, self.error = self.error, None
            raise error
        if outcome == OUT_OF_PIVOTS:
            raise self.budget.out_of_pivots()
        if outcome == NO_MEMORY:
            raise MemoryError
        return 0

    cdef Outcome work(self, int rounded, int part, int parts, Watch *watch) noexcept nogil:
        """One thread's share of the walk, or of its proof once that has begun."""
        if self.proven == NULL:
            return routines.walk(&self.findings, watch)
        return routines.prove_rows(self.rows, rounded, &self.findings, self.proven, part, parts, watch)

    def assist(self, int rounded, int part, int parts, list reports):
        cdef Watch watch = Watch(0, INT64_MAX, 0, is_stopped, &self.stopped)
        with nogil:
            outcome = self.work(rounded, part, parts, &watch)
        reports.append((outcome, watch.pivots))

    cdef int share(self, int rounded, int threads) except -1:
        cdef Outcome outcome
        cdef list assistants = [], reports = []
        try:
            for part in range(1, threads):
                from threading import Thread

                assistant = Thread(target=self.assist, args=(rounded, part, threads, reports))
                assistant.start()
                assistants.append(assistant)
            with nogil:
                outcome = self.work(rounded, 0, threads, &self.watch)
            self.finish(outcome)
        except BaseException:
            self.stopped = True
            raise
        finally:
            for assistant in assistants:
                assistant.join()
        for outcome, pivots in reports:
            self.watch.pivots += pivots
            self.finish(outcome)
        return 0


cdef int is_stopped(void *flag) noexcept nogil:
    return (<int *>flag)[0]


cdef int poll(void *context) noexcept with gil:
    cdef Run run = <Run>context
    try:
        PyErr_CheckSignals()
        run.budget.pivots = run.watch.pivots
        if run.findings.verdicts != NULL:
            run.budget.settled_rows = max(run.findings.settled, run.findings.point_count)
        run.budget.check()
    except BaseException as error:
        run.error = error
    return run.error is not None


cdef Run begin(A, b, budget):
    cdef Run run = Run.__new__(Run)
    cdef double most
    run.rows.A = run.borrow(A, -1)
    if run.views[0].ndim != 2 or run.views[0].shape[0] > INT32_MAX // 4 or run.views[0].shape[1] > INT32_MAX // 256:
        raise MemoryError("too many rows or variables for the kernel")
    run.rows.m, run.rows.n = run.views[0].shape[0], run.views[0].shape[1]
    run.rows.b = run.borrow(b, run.rows.m)
    if budget is not None:
        budget.check()
        run.budget, most = budget, budget.max_pivots
        run.watch = Watch(budget.pivots, INT64_MAX if most > 1e18 else <int64_t>most, 0, poll, <void *>run)
    return run


cdef bytes copied(const void *start, size_t size):
    return PyBytes_FromStringAndSize(<const char *>start, size)


def all_finite(array):
    cdef Py_buffer view
    cdef bint finite = True
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS)
    for i in range(view.len // sizeof(double)):
        finite &= fabs((<const double *>view.buf)[i]) <= DBL_MAX
    PyBuffer_Release(&view)
    return finite


def solve(A, b, objective, equalities, start, budget):
    """Maximise. Returns the status (None if the kernel lost its way), the basis, the witness and its sign,
    and the bytes of x, the basis's multipliers and the ray."""
    cdef Run run = begin(A, b, budget)
    run.load_program(objective, equalities, start)
    with nogil:
        outcome = routines.solve(run.rows, &run.lp, &run.watch)
    run.finish(outcome)
    basis = [None if run.lp.basis[k] == FREE else run.lp.basis[k] for k in range(run.rows.n)]
    status = None if outcome == LOST else STATUSES[<int>outcome]
    return status, basis, run.lp.witness, run.lp.sign, copied(run.lp.x, 3 * run.rows.n * sizeof(double))


def prove_claim(A, b, objective, equalities, claim, budget):
    """True if error bounds prove the claim, and False if they cannot tell."""
    cdef Run run = begin(A, b, budget)
    run.load_program(objective, equalities, ())
    cdef Outcome outcome = STATUSES.index(claim.status)
    for k in range(run.rows.n):
        row = claim.basic_constraints[k]
        run.lp.basis[k] = FREE if row is None else row
    run.lp.witness, run.lp.sign = claim.witness, claim.sign
    with nogil:
        outcome = routines.prove_claim(run.rows, &run.lp, outcome, &run.watch)
    run.finish(outcome)
    return outcome == DONE


def doubtful_rows(A, b, point):
    """The rows that error bounds do not prove positive at the point."""
    cdef Run run = begin(A, b, None)
    cdef int *doubtful = <int *>run.allocate(run.rows.m * sizeof(int))
    cdef int count = routines.doubtful_rows(run.rows, run.borrow(point, run.rows.n), doubtful)
    if count < 0:
        raise MemoryError
    return [doubtful[i] for i in range(count)]


cdef int make_room(Run run) except -1:
    cdef size_t m = run.rows.m, n = run.rows.n
    run.findings.centre = <double *>run.allocate((m + 1) * n * sizeof(double) + m * (n + 2) * sizeof(int) + 2 * m)
    run.findings.points = run.findings.centre + n
    run.findings.bases = <int *>(run.findings.points + m * n)
    run.findings.evidence = run.findings.bases + m * n
    run.findings.verdicts = <uint8_t *>(run.findings.evidence + 2 * m)
    memset(run.findings.evidence, 0, m * sizeof(int))
    return 0


cdef tuple conclude(Run run, bint prove, bint rounded, int threads):
    cdef size_t m = run.rows.m, n = run.rows.n
    cdef Findings *found = &run.findings
    cdef uint8_t *verdicts = found.verdicts
    cdef int doubtful = 0
    cdef int counts[<int>VERDICTS]
    if prove:
        verdicts = run.proven = <uint8_t *>memcpy(found.verdicts + m, found.verdicts, m)
        run.share(rounded, threads)
        doubtful = routines.doubtful_rows(run.rows, found.centre, found.evidence + m)
    memset(counts, 0, sizeof(counts))
    for i in range(m):
        counts[verdicts[i]] += 1
    return (
        not (counts[<int>OPEN] or prove and (doubtful or counts[<int>FACET] or counts[<int>REDUNDANT])),
        copied(verdicts, m),
        copied(found.evidence, m * sizeof(int)),
        copied(found.centre, (found.point_count + 1) * n * sizeof(double)),
        copied(found.bases, found.basis_count * n * sizeof(int)),
    )


def walk(A, b, bint prove, bint rounded, int threads, budget):
    """Settle the rows of a set with an interior, or return None if none is found.

    Returns whether nothing is left to do, and then bytes: the verdicts; for each row the number of its point or
    basis; the centre and then the points; and the bases.
    """
    cdef Run run = begin(A, b, budget)
    make_room(run)
    with nogil:
        outcome = routines.begin_walk(run.rows, &run.findings, &run.watch)
    run.finish(outcome)
    if outcome == THIN:
        return None
    # Threads cannot share a count of pivots without waiting on each other.
    run.share(rounded, threads if run.watch.max_pivots == INT64_MAX else 1)
    routines.end_walk(&run.findings)
    return conclude(run, prove, rounded, threads)


def prove_walk(A, b, bint rounded, bytes verdicts, bytes evidence, bytes points, bytes bases, budget):
    """Put findings from any source to the proof that ``walk`` uses. The layout is that of its result."""
    cdef Run run = begin(A, b, budget)
    cdef Py_ssize_t m = run.rows.m, n = run.rows.n
    make_room(run)
    run.findings.point_count = len(points) // (n * sizeof(double)) - 1
    run.findings.basis_count = len(bases) // (n * sizeof(int))
    if (len(verdicts), len(evidence)) != (m, m * sizeof(int)) or max(verdicts) > REDUNDANT or not (
        0 <= run.findings.point_count <= m and run.findings.basis_count <= m
    ):
        raise ValueError("the findings do not fit the system")
    memcpy(run.findings.verdicts, <char *>verdicts, m)
    memcpy(run.findings.evidence, <char *>evidence, len(evidence))
    memcpy(run.findings.centre, <char *>points, (run.findings.point_count + 1) * n * sizeof(double))
    memcpy(run.findings.bases, <char *>bases, run.findings.basis_count * n * sizeof(int))
    return conclude(run, True, rounded, 1)


def split_rows(bytes verdicts):
    """The facets, and the other rows."""
    cdef list facets = [], others = []
    cdef Py_ssize_t row = 0
    cdef uint8_t verdict
    for verdict in verdicts:
        (facets if verdict == FACET or verdict == PROVEN_FACET else others).append(row)
        row += 1
    return facets, others
