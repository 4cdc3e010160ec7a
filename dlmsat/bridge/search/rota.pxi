cdef extern from "common/rota.h" nogil:
    const uint32_t DLM_MOST_CONTENDERS

    ctypedef struct dlm_account:
        double first, delay, clock
        uint64_t useful_at

    ctypedef struct dlm_rota:
        dlm_account *accounts
        uint32_t count
        uint64_t trial, work
        double now, lead

    uint32_t dlm_rota_next(dlm_rota *rota, uint32_t start)
    void dlm_rota_book(dlm_rota *rota, uint32_t place, uint64_t work, double before, double after)
    void dlm_rota_restart(dlm_rota *rota)


@cython.final
cdef class Rota:
    """Shares work among contenders, known by their places. csrc/common/rota.h has the rule.

    >>> rota, turns = Rota(trial=1000), []
    >>> for _ in range(4):
    ...     turns.append(rota.next([3, 0, 1]))
    ...     rota.book(turns[-1], 10, 0, 0)
    >>> turns
    [0, 2, 0, 0]
    """

    cdef dlm_rota rota

    def __cinit__(self, uint64_t trial):
        self.rota.trial = trial

    def next(self, list firsts not None, list delays=None):
        """Whose turn it is, or None, given each one's first share and the work it must earn."""
        if len(firsts) > DLM_MOST_CONTENDERS:
            raise ValueError(f"a rota has at most {DLM_MOST_CONTENDERS} places")
        for place in range(self.rota.count, len(firsts)):
            self.rota.accounts[place].clock = self.rota.now
        self.rota.count = len(firsts)
        for place in range(len(firsts)):
            self.rota.accounts[place].first = firsts[place]
            self.rota.accounts[place].delay = delays[place] if delays else 0
        cdef uint32_t chosen = dlm_rota_next(&self.rota, 0)
        return chosen if chosen < self.rota.count else None

    def book(self, uint32_t place, uint64_t work, double before, double after):
        """A turn has taken this work to bring the cost from ``before`` to ``after``."""
        dlm_rota_book(&self.rota, range(self.rota.count)[place], work, before, after)

    def leads(self, uint32_t place):
        """Whether the one that was chosen last is still ahead of the runner-up."""
        return place < self.rota.count and self.rota.accounts[place].clock < self.rota.lead

    def restart(self):
        dlm_rota_restart(&self.rota)
