from libc.signal cimport SIGINT
from posix.signal cimport sigaction, sigaction_t


cdef class Guard:
    """Wraps the callbacks of a solver that would swallow their exceptions, and keeps the first.

    A wrapper written in Python would not do: Ctrl-C is raised on entering it, before its ``try``.
    The solver also installs a handler for Ctrl-C, so the one that it displaced is put back, at each
    callback and at the end of a ``with`` block.
    """

    cdef readonly object failure
    cdef sigaction_t handler

    def __enter__(self):
        sigaction(SIGINT, NULL, &self.handler)
        return self

    def __exit__(self, *exception):
        sigaction(SIGINT, &self.handler, NULL)

    def returning(self, function):
        """``function``, but with a context as its last argument, and 0 from the first failure on."""

        def callback(*arguments):
            sigaction(SIGINT, &self.handler, NULL)
            try:
                return 0.0 if self.failure is not None else function(*arguments[:-1])
            except BaseException as failure:
                self.failure = failure
                return 0.0

        return callback

    def filling(self, function):
        """The same for a callback that writes its answer to the argument before the context."""
        guarded = self.returning(function)

        def callback(*arguments):
            arguments[-2][:] = guarded(*arguments[:-2], None)

        return callback

    def has_failed(self, *arguments):
        return self.failure is not None
