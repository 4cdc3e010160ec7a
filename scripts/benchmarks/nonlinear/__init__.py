"""The benchmarks of docs/results/optimize.md."""
