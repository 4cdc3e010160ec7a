"""The comparisons with PySAT in docs/results/sat.md."""
