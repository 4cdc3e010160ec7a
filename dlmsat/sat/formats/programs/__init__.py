"""Linear programs with bounded integer variables. ``docs/programs.md`` describes them."""
