"""The benchmarks of docs/results/maxsat.md."""
