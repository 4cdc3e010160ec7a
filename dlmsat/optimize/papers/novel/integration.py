"""SciPy's LSODA, the successor of the LSODE that the papers used."""

import threading
import warnings
from collections.abc import Callable

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from dlmsat.common.arrays import Vector

MOST_STEPS = 500  # between two of the times that are asked for

# Older releases of SciPy keep LSODA's state in globals, and warning filters are global in all.
LSODA_IN_USE = threading.RLock()


def integrate(
    rates: Callable[[Vector, float], Vector], state: Vector, times: Vector, precision: float
) -> Vector:
    """The state at each of the ``times``, or only at the first few if LSODA gives up."""
    with LSODA_IN_USE, warnings.catch_warnings():
        warnings.simplefilter("ignore", ODEintWarning)
        states, report = odeint(
            rates, state, times, rtol=precision, atol=precision, mxstep=MOST_STEPS, full_output=True
        )
    # After a failure the later rows are uninitialised.
    reached = (report["tcur"] >= times[1:]) & np.isfinite(states[1:]).all(axis=1)
    return np.asarray(states if reached.all() else states[: 1 + reached.argmin()])
