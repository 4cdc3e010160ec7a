# Each included .pxi file has its types in the stub of the same name.
from dlmsat.optimize._derivatives import *  # noqa: F403
from dlmsat.optimize._functions import *  # noqa: F403
from dlmsat.optimize._guard import *  # noqa: F403
from dlmsat.optimize._problem import *  # noqa: F403
from dlmsat.optimize._run import *  # noqa: F403
from dlmsat.optimize._searches import *  # noqa: F403
from dlmsat.optimize._tape import *  # noqa: F403
from dlmsat.optimize._trace import *  # noqa: F403
