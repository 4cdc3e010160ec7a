"""When a network's outputs count as right (Shang, 1997, section 4.4.1)."""

import numpy as np

from dlmsat.network.topology import Array, Flags

LOW, HIGH = 0.4, 0.6


def nearest_targets(outputs: Array, exclusive: bool) -> Flags:
    """The nearest possible targets. If they are ``exclusive``, exactly one of a row is on."""
    if exclusive:
        return np.asarray(outputs.argmax(axis=1)[:, None] == np.arange(outputs.shape[1]))
    return outputs > 0.5


def meets_criterion(outputs: Array, targets: Flags) -> Flags:
    """The 40-20-40 criterion: each output of a row is in the 40% of the range at its target."""
    return np.asarray(np.where(targets, outputs >= HIGH, outputs <= LOW).all(axis=1))
