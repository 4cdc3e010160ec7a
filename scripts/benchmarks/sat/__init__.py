"""The benchmarks of docs/results/sat.md."""
