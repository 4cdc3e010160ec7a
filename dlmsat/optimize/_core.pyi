# Each included .pxi file has its types in the stub of the same name.
from dlmsat.optimize.core.derivatives import *  # noqa: F403
from dlmsat.optimize.core.functions import *  # noqa: F403
from dlmsat.optimize.core.guard import *  # noqa: F403
from dlmsat.optimize.core.problem import *  # noqa: F403
from dlmsat.optimize.core.run import *  # noqa: F403
from dlmsat.optimize.core.searches import *  # noqa: F403
from dlmsat.optimize.core.tape import *  # noqa: F403
from dlmsat.optimize.core.trace import *  # noqa: F403
