"""The budget and the error handling that every extension shares.

A call into the core always has this shape::

    cdef dlm_budget allowance = budget.open(work)
    with nogil:
        status = dlm_something(..., &allowance)
    check(status)
"""

from libc.math cimport INFINITY

from threading import get_ident, main_thread

from dlmsat.common.errors import InputError, UsageError

cdef extern from *:
    """
    /* Runs Python's signal handlers. What they raise stays pending until check() finds it. */
    static bool signal_handler_raised(void) {
        PyGILState_STATE gil = PyGILState_Ensure();
        const bool raised = PyErr_Occurred() || PyErr_CheckSignals() < 0;
        PyGILState_Release(gil);
        return raised;
    }
    static int pending_exception(void) { return PyErr_Occurred() ? -1 : 0; }
    """
    c_bool signal_handler_raised() noexcept nogil
    int raise_pending_exception "pending_exception"() except -1


class Stopped(Exception):
    """The budget ended during a step that has no partial result."""


cdef class Budget:
    """The wall-clock limit and the stop flag of one run, shared by all its phases and threads."""

    def __init__(self, time_limit=None, double already_spent=0):
        if time_limit is not None and not time_limit >= 0:
            raise UsageError(f"the time limit must be 0 or more seconds, not {time_limit}")
        self.started = dlm_now() - already_spent
        self.deadline = INFINITY if time_limit is None else self.started + time_limit

    def stop(self):
        """End the run soon. Safe from any thread and from a signal handler."""
        dlm_set_flag(&self.flag, True)

    def end_at(self, double elapsed):
        """Move the time limit, which counts from the start."""
        self.deadline = self.started + elapsed

    @property
    def stopped(self):
        return dlm_flag_is_set(&self.flag)

    @property
    def ended(self):
        return dlm_flag_is_set(&self.flag) or dlm_now() >= self.deadline

    @property
    def elapsed(self):
        return dlm_now() - self.started

    @property
    def remaining(self):
        return max(0.0, self.deadline - dlm_now())

    cdef dlm_budget open(self, uint64_t work) except *:
        # Only the main thread runs signal handlers, so the others never wait for the GIL.
        cdef dlm_budget allowance = dlm_budget_of(work)
        allowance.deadline = self.deadline
        allowance.stop = &self.flag
        if get_ident() == main_thread().ident:
            allowance.poll = signal_handler_raised
        return allowance


cdef int check(dlm_status status) except -1:
    """Raise what a signal handler raised during a call, or else what its status means."""
    raise_pending_exception()
    if status == DLM_STOPPED:
        raise Stopped
    if status == DLM_NO_MEMORY:
        raise MemoryError
    if status == DLM_TOO_LARGE:
        raise InputError("the problem passes a size limit")
    if status == DLM_INVALID:
        raise InputError("the problem is malformed")
    return 0
