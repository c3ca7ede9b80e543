# Running compiled routines: keeping to the user's budget, and threads.
# They run without the GIL, and look for Ctrl-C every few milliseconds.

cdef double SECONDS_BETWEEN_CHECKS = 0.02
# For work that makes no pivot. Any budget knows the time limit of the call that it runs inside.
cdef object NO_PIVOTS = UsersBudget()

ctypedef Outcome (*Task)(void *context, int part, int parts, Budget *) noexcept nogil


cdef bint shown(Outcome outcome) except -1:
    if outcome == NO_MEMORY:
        raise MemoryError
    return outcome == DONE


@cython.final
cdef class BudgetMonitor:
    """Keeps one compiled call within a Python Budget: it counts pivots, and polls for the time limit and Ctrl-C."""

    cdef Budget budget
    cdef object users_budget, error
    cdef const Findings *findings  # whose progress is to be reported, if any
    # For the threads that assist.
    cdef Task task
    cdef void *context
    cdef int stopped

    cdef int finish(self, Outcome outcome) except -1:
        """Hand back the count of pivots, and raise whatever ended the run."""
        self.users_budget.pivots = self.budget.pivots
        if self.error is not None:
            error, self.error = self.error, None
            raise error
        if outcome == OUT_OF_PIVOTS:
            raise self.users_budget.out_of_pivots()
        if outcome == NO_MEMORY:
            raise MemoryError
        return 0

    def assist(self, int part, int parts, list reports):
        cdef Budget budget = Budget(0, INT64_MAX, 0, is_stopped, &self.stopped)
        with nogil:
            outcome = self.task(self.context, part, parts, &budget)
        reports.append((outcome, budget.pivots))

    cdef int share(self, Task task, void *context, int threads) except -1:
        """Run a task in this many parts at once, and then `finish`."""
        cdef Outcome outcome
        if threads == 1:
            with nogil:
                outcome = task(context, 0, 1, &self.budget)
            return self.finish(outcome)

        from threading import Thread

        cdef list assistants = [], reports = []
        self.task = task
        self.context = context
        try:
            for part in range(1, threads):
                assistant = Thread(target=self.assist, args=(part, threads, reports))
                assistant.start()
                assistants.append(assistant)
            with nogil:
                outcome = task(context, 0, threads, &self.budget)
            self.finish(outcome)
            for assistant in assistants:
                while assistant.is_alive():
                    self.users_budget.check()
                    assistant.join(SECONDS_BETWEEN_CHECKS)
        except BaseException:
            STORE(self.stopped, True)
            raise
        finally:
            wait_for(assistants)
        for outcome, pivots in reports:
            self.budget.pivots += pivots
            self.finish(outcome)
        return 0


cdef int wait_for(list threads) except -1:
    """The threads work in the caller's memory, so not even a second Ctrl-C may return before they have ended."""
    interrupt = None
    for thread in threads:
        while thread.is_alive():
            try:
                thread.join()
            except KeyboardInterrupt as error:
                interrupt = error
    if interrupt is not None:
        raise interrupt
    return 0


cdef int is_stopped(void *flag) noexcept nogil:
    return LOAD((<int *>flag)[0])


cdef int poll(void *context) noexcept with gil:
    cdef BudgetMonitor monitor = <BudgetMonitor>context
    if monitor.error is not None:
        return True
    try:
        PyErr_CheckSignals()
        monitor.users_budget.pivots = monitor.budget.pivots
        if monitor.findings != NULL:
            settled = max(LOAD(monitor.findings.settled_count), LOAD(monitor.findings.point_count))
            monitor.users_budget.settled_rows = settled
        monitor.users_budget.check()
    except BaseException as error:
        monitor.error = error
    return monitor.error is not None


cdef BudgetMonitor new_monitor(budget):
    cdef BudgetMonitor monitor = BudgetMonitor.__new__(BudgetMonitor)
    cdef double most = budget.max_pivots
    monitor.users_budget = budget
    monitor.budget = Budget(budget.pivots, INT64_MAX if most > 1e18 else <int64_t>most, 0, poll, <void *>monitor)
    return monitor
