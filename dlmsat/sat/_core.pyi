# Each included .pxi file has its types in the stub of the same name.
from dlmsat.sat._branching import *  # noqa: F403
from dlmsat.sat._exchange import *  # noqa: F403
from dlmsat.sat._formula import *  # noqa: F403
from dlmsat.sat._linear import *  # noqa: F403
from dlmsat.sat._neighbourhood import *  # noqa: F403
from dlmsat.sat._numbering import *  # noqa: F403
from dlmsat.sat._reader import *  # noqa: F403
from dlmsat.sat._rows import *  # noqa: F403
from dlmsat.sat._search import *  # noqa: F403
from dlmsat.sat._simplify import *  # noqa: F403
from dlmsat.sat._weights import *  # noqa: F403
