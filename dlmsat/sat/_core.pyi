# Each included .pxi file has its types in the stub of the same name.
from dlmsat.sat.core.branching import *  # noqa: F403
from dlmsat.sat.core.exchange import *  # noqa: F403
from dlmsat.sat.core.formula import *  # noqa: F403
from dlmsat.sat.core.neighbourhood import *  # noqa: F403
from dlmsat.sat.core.numbering import *  # noqa: F403
from dlmsat.sat.core.opb import *  # noqa: F403
from dlmsat.sat.core.perturbation import *  # noqa: F403
from dlmsat.sat.core.reader import *  # noqa: F403
from dlmsat.sat.core.relaxation import *  # noqa: F403
from dlmsat.sat.core.restriction import *  # noqa: F403
from dlmsat.sat.core.row_search import *  # noqa: F403
from dlmsat.sat.core.rows import *  # noqa: F403
from dlmsat.sat.core.search import *  # noqa: F403
from dlmsat.sat.core.simplify import *  # noqa: F403
from dlmsat.sat.core.weights import *  # noqa: F403
