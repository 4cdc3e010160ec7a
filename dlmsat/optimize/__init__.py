"""Constrained global optimisation of continuous, integer and mixed problems.

Below are the ``options`` of :func:`minimize` for each method, with their defaults.

For ``auto``:

- ``anytime`` (False): keep searching until the limit on time or evaluations, which must be set.

``csa``, ``cga``, ``csaga`` and ``dlm`` repeat their search in tries of doubling length:

- ``anytime`` (False): keep searching until a limit. Each time a target is reached, set one that is
  10% lower, and start again with short tries.
- ``restart`` (True): start each try at a random point. False starts it at the best point so far.
- ``probes`` (0): if set, each thread makes just one try, of about this many evaluations.
- ``balanced`` (True), for ``csa`` and ``csaga``: adjust each multiplier so that its constraint is
  violated for a set share of the time. False is the published rule.
- ``population`` (30 for ``cga``, 3 for ``csaga``): the number of individuals.

For ``dlm``, with the numbers of the equations in Shang's thesis:

- ``reach`` (4): how many neighbouring values of a variable are tried on each side. Beyond them,
  the distance doubles with each value tried.
- ``greedy`` (False): try every distance, even after one has given an improvement.
- ``period`` (3): raise the multipliers after visiting this many variables, as well as at local
  minima. With 0 they rise only at local minima.
- ``step`` (0), ``speed`` (0.6818): a multiplier rises by ``step`` times its violation. With 0 the
  step is computed. At a local minimum it is the smallest that lets the search move (6.31), and
  elsewhere it is ``speed`` divided by the largest violation (6.27).
- ``ratio_limit`` (250), ``reduction`` (1.3): divide the multipliers by ``reduction`` when the
  weighted violations exceed ``ratio_limit`` times the objective (6.32).
- ``flat_limit`` (10): the most moves in a row that leave the Lagrangian unchanged.
- ``tabu_length`` (3): after such a move, its variable may not make another for this many moves.
- ``kick`` (2): how many variables are displaced to leave a saddle point. With 0 a try ends there.

``novel`` runs in rounds. In each, a fixed curve, the trace, pulls trajectories through the search
range, and local searches start from their best points:

- ``rounds`` (0): the number of rounds. With 0 they go on until a limit. If there is no limit, they
  end after 5 rounds without improvement, or after 20 while the target or feasibility is unmet.
- ``normalize`` (True): scale each variable to [-1, 1] and each gradient to a norm of about 1. The
  other options are in these units.
- ``stages`` (3): the trajectories in a round. The first follows the trace, and each later one
  follows the one before it (3.11, 3.17).
- ``duration`` (20), ``step`` (0.02): the simulated time of a stage, and the time between samples.
- ``integrator`` (``euler``): one Euler step for each sample, or SciPy's ``lsoda``.
- ``gradient_weight`` (1), ``trace_weight`` (20): how strongly a trajectory is pulled downhill, and
  towards the curve that it follows.
- ``variable_scaling`` (True): weaken steep gradients, so that no basin traps the trajectory.
- ``sampling`` (``best``): how starting points are picked. ``best`` takes the lowest Lagrangian in
  each of equal intervals, and ``lyapunov`` the lowest minima of the Lyapunov function.
- ``starts`` (5), ``iterations`` (1000): the local searches in a stage, and the most iterations of
  each. The first starts at ``x0``, so ``{"stages": 0, "rounds": 1}`` runs only that local search.
- ``inequalities`` (``maxq``): handle inequalities by the MaxQ method, or by ``slack`` variables.
- ``weight`` (1): the objective's initial weight against the constraints.
- ``adaptive`` (True): lower that weight when the violation does not fall.
- ``conversion`` (True): treat an inequality as an equality if the search nears it only slowly.
"""

from dlmsat.optimize.interface import minimize
from dlmsat.optimize.models.model import Model
from dlmsat.optimize.models.reading import read_model

__all__ = ["Model", "minimize", "read_model"]
