"""The benchmarks of docs/results/qmf.md."""
