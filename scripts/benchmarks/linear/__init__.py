"""The benchmarks of docs/results/linear.md."""
