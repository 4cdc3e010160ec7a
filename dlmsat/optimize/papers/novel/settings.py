"""The options of ``method="novel"``."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from dlmsat.common.errors import UsageError
from dlmsat.optimize._core import MAXQ, SLACK
from dlmsat.optimize.options import Option, settle


class Settings(NamedTuple):
    """The docstring of :mod:`dlmsat.optimize` says what each one does."""

    rounds: int = 0
    normalize: bool = True

    stages: int = 3
    duration: float = 20.0
    step: float = 0.02
    integrator: str = "euler"
    gradient_weight: float = 1.0
    trace_weight: float = 20.0
    variable_scaling: bool = True
    sampling: str = "best"
    starts: int = 5

    inequalities: str = "maxq"
    weight: float = 1.0
    adaptive: bool = True
    conversion: bool = True
    iterations: int = 1000

    @property
    def treatment(self) -> int:
        return MAXQ if self.inequalities == "maxq" else SLACK

    @property
    def samples(self) -> int:
        return 1 + round(self.duration / self.step)


CHOICES = {
    "integrator": ("euler", "lsoda"),
    "sampling": ("best", "lyapunov"),
    "inequalities": ("maxq", "slack"),
}
LEAST = {
    "duration": 1e-3,
    "step": 1e-6,
    "trace_weight": 1e-6,
    "starts": 1,
    "weight": 1e-12,
    "iterations": 1,
}
MOST_SAMPLES = 1_000_000


def read_settings(options: Mapping[str, Any]) -> Settings:
    defaults = Settings()._asdict()
    for name in options:
        if name not in defaults:
            raise UsageError(f"method 'novel' has no option {name!r}; it has {', '.join(defaults)}")
    words = {name: options.get(name, defaults.pop(name)) for name in CHOICES}
    for name, word in words.items():
        if word not in CHOICES[name]:
            wanted = " or ".join(map(repr, CHOICES[name]))
            raise UsageError(f"option {name!r} must be {wanted}, not {word!r}")
    table = {name: Option(default, LEAST.get(name, 0)) for name, default in defaults.items()}
    numbers = {name: value for name, value in options.items() if name not in CHOICES}
    settings = Settings(**words, **settle("novel", numbers, table))
    if settings.samples > MOST_SAMPLES:
        raise UsageError(f"option 'duration' must be at most {MOST_SAMPLES} times 'step'")
    if settings.integrator == "euler" and settings.step * settings.trace_weight > 1:
        raise UsageError("Euler steps overshoot unless 'step' times 'trace_weight' is at most 1")
    return settings
