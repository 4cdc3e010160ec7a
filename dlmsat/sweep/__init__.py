"""Competition-style sweeps, behind ``dlmsat sweep`` and ``dlmsat report``.

A sweep goes ``driver`` → ``local`` or ``cluster`` → ``bench`` → ``process`` → ``warden``, and its
results into ``store``. A report goes ``store`` → ``scores`` → ``tables``, ``export`` or ``page``.
"""
