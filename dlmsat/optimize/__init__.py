"""Constrained global optimisation of continuous, integer and mixed problems.

These are the ``options`` of :func:`minimize`, with their defaults. ``auto`` has only ``anytime``
(False), which makes it use all of a given limit.

For ``csa``, ``cga``, ``csaga`` and ``dlm``:

- ``anytime`` (False): lower a target in steps of 10% and deepen afresh for each, until a limit.
- ``restart`` (True): begin tries at random, and not at the best point.
- ``probes`` (0): if set, each thread makes one try of about this many evaluations.
- ``balanced`` (True): steer annealing's multipliers. False is the published rule.
- ``population`` (30 for ``cga``, 3 for ``csaga``).

For ``dlm``, with the equations of Shang's thesis:

- ``reach`` (4): values tried one by one on each side. Beyond them the distance doubles.
- ``greedy`` (False): try every distance, even after one has improved.
- ``period`` (3): also raise the multipliers after this many variables; 0 for local minima only.
- ``step`` (0), ``speed`` (0.6818): the factor of a rise. With 0 it is the least that frees the
  search at a local minimum (6.31), and elsewhere ``speed`` over the largest violation (6.27).
- ``ratio_limit`` (250), ``reduction`` (1.3): divide the multipliers by the second when the weighted
  violations pass the first times the objective (6.32).
- ``flat_limit`` (10), ``tabu_length`` (3): moves in a row across a plateau, and the moves for which
  a variable may not make another.
- ``kick`` (2): variables displaced to go on from a saddle point. With 0 a try ends there.

For ``novel``:

- ``rounds`` (0): with 0 they go on up to a limit. Without one they end after 5 with no gain, or
  after 20 while a target or feasibility is missing.
- ``normalize`` (True): make each range [-1, 1] and each gradient about 1. The other options are
  in these units.
- ``stages`` (3): the first follows the trace, and each other the stage before it (3.11, 3.17).
- ``duration`` (20), ``step`` (0.02): the time that a stage runs for, and between its samples.
- ``integrator`` (``euler``): one step a sample, or SciPy's ``lsoda``.
- ``gradient_weight`` (1), ``trace_weight`` (20): the two forces.
- ``variable_scaling`` (True): keep a steep basin from holding the trajectory.
- ``sampling`` (``best``): start from the lowest Lagrangian in equal intervals, or from the lowest
  minima of the ``lyapunov`` function.
- ``starts`` (5), ``iterations`` (1000): local searches in a stage, and the length of each.
  ``x0`` gets the first, so ``{"stages": 0, "rounds": 1}`` is that local search alone.
- ``inequalities`` (``maxq``): or ``slack`` variables.
- ``weight`` (1), ``adaptive`` (True): the objective's first weight against the constraints, and
  whether it falls when the violation does not.
- ``conversion`` (True): turn an inequality that the search creeps up to into an equality.
"""

from dlmsat.optimize.interface import minimize
from dlmsat.optimize.models.model import Model
from dlmsat.optimize.models.reading import read_model

__all__ = ["Model", "minimize", "read_model"]
