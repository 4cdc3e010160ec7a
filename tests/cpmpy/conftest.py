import pytest


@pytest.fixture(autouse=True)
def registered():
    pytest.importorskip("cpmpy.solvers")
    import dlmsat.cpmpy

    dlmsat.cpmpy.register()
