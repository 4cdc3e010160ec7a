"""The benchmarks behind docs/results. They need Linux, and most print a Markdown table.

Run one from the root of the checkout, as in ``python -m scripts.benchmarks.sat.ablation --help``.
"""
