"""The modules that pickles of releases before 0.3 name."""

import sys

from dlmsat import _core
from dlmsat.model import decimals, result

sys.modules[f"{__name__}._core"] = _core
sys.modules[f"{__name__}.decimals"] = decimals
sys.modules[f"{__name__}.result"] = result
