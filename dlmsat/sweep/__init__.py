"""Competition-style sweeps, behind ``dlmsat sweep`` and ``dlmsat report``.

A run goes ``driver`` → ``local`` or ``cluster`` → ``runner`` → ``launcher`` → ``supervisor``, and
what it prints ``output`` → ``verdict`` → ``store``. A report goes ``store`` → ``scores`` →
``tables``, ``export`` or ``page``.
"""
