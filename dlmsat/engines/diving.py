"""Fix and propagate: first solutions by fixing the integers one after another.

No order and no choice of values suits all programs (Salvagnin, Roberti and Fischetti, 2025), and a
dive is cheap, so they take turns.
"""

from typing import TYPE_CHECKING

from dlmsat._core import Formula, is_plain
from dlmsat.engines.bases.engine import Engine

if TYPE_CHECKING:
    from dlmsat.engines.moves.dives import Dives


class Diving(Engine):
    name, follows_guide = "dive", True

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        reals = sum(own.kind == "real" for own in formula.columns().values())
        return not is_plain(formula) and reals < formula.variables

    def reset(self) -> None:
        self._dives: Dives | None = None

    def is_promising(self) -> bool:
        return self.incumbent.values is None or not self._dives or self._dives.has_new_recipe

    def run(self, work: int) -> int:
        from dlmsat.engines.moves.dives import Dives

        self._dives, done = self._dives or Dives(self.task, self.name), 0
        while done < work and not self.task.over:
            done += self._dives.step()
        return done
