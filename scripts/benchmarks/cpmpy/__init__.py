"""The benchmarks of the back end for CPMpy."""
