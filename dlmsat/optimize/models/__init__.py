"""Problems stated as formulas: from Python, from TOML and from AMPL's ``.nl`` files."""
