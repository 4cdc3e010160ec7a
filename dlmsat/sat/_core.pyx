"""The bridge to csrc/sat. Each included file wraps one part of it."""

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

from dlmsat._base cimport *

from dlmsat._base import Stopped
from dlmsat.errors import InputError, InputWarning, UnsupportedInput

include "_formula.pxi"
include "_rows.pxi"
include "_weights.pxi"
include "_exchange.pxi"
include "_numbering.pxi"
include "_reader.pxi"
include "_simplify.pxi"
include "_search.pxi"
include "_linear.pxi"
include "_branching.pxi"
include "_neighbourhood.pxi"
