# The parts of the extension dlmsat.optimize._core: each .pxi file is included there.
