"""The benchmarks of docs/results/networks.md."""
