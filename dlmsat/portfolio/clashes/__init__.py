"""Which constraints or assumptions a refutation rests on."""
