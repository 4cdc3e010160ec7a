"""SAT and weighted MAX-SAT. The public names are those of :mod:`dlmsat` itself."""
