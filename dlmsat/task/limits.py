"""What may end a call before a proof does."""

from dlmsat.common._base import Budget
from dlmsat.task.settings import Settings

SECONDS_PER_WORK = 4e-9  # where the processor's clock has to stand in for a count


class Limits:
    """The clock of the current call, and the flips and iterations of all calls together.

    Attributes:
        work: What the engines have done in this call.
        improved_at: That work when one of them last lowered the cost.
        given_up: The call is to end with its answer as it stands.
        is_told: The user has been told that nothing may end it.
    """

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.flips = self.iterations = 0
        self.begin(Budget())

    def begin(self, budget: Budget) -> None:
        self.budget, self.given_up, self.is_told = budget, False, False
        self.work = self.improved_at = 0

    @property
    def finite(self) -> bool:
        """Whether the call will end even without a proof."""
        counts = (self._settings.max_flips, self._settings.max_iterations)
        return counts != (None, None) or self.budget.remaining < float("inf")

    def left(self) -> tuple[int | None, int | None]:
        """The flips and the iterations that may still be made. None is any number."""
        flips, iterations = self._settings.max_flips, self._settings.max_iterations
        return flips and flips - self.flips, iterations and iterations - self.iterations

    def count(self, flips: int, iterations: int) -> None:
        self.flips += flips
        self.iterations += iterations

    def give_up(self) -> None:
        self.given_up = True
