# The parts of the extension dlmsat.sat._core: each .pxi file is included there.
