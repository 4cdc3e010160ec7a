"""The bridge to the C of the model and its searches. Each included file wraps one part of it."""

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

from dlmsat.common._base cimport *

from dlmsat.common._base import Stopped
from dlmsat.common.errors import InputError, UnsupportedInput

include "bridge/model/stored.pxi"
include "bridge/model/literals.pxi"
include "bridge/model/numbers.pxi"
include "bridge/model/general.pxi"
include "bridge/model/statements.pxi"
include "bridge/model/formula.pxi"
include "bridge/model/names.pxi"
include "bridge/model/terms.pxi"
include "bridge/model/rows.pxi"
include "bridge/model/weights.pxi"
include "bridge/model/values.pxi"
include "bridge/model/points.pxi"
include "bridge/model/joining.pxi"
include "bridge/model/pickling.pxi"
include "bridge/model/lowering.pxi"
include "bridge/model/coordinates.pxi"
include "bridge/model/value_rows.pxi"
include "bridge/model/exchange.pxi"
include "bridge/model/numbering.pxi"
include "bridge/formats/reader.pxi"
include "bridge/formats/opb.pxi"
include "bridge/formats/programs.pxi"
include "bridge/search/rota.pxi"
include "bridge/search/simplify.pxi"
include "bridge/search/search.pxi"
include "bridge/search/row_search.pxi"
include "bridge/search/branching.pxi"
include "bridge/search/restriction.pxi"
include "bridge/search/lines.pxi"
include "bridge/search/propagation.pxi"
include "bridge/search/relaxation.pxi"
include "bridge/search/perturbation.pxi"
include "bridge/search/neighbourhood.pxi"
include "bridge/search/jumps.pxi"
