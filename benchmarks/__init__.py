"""The product beside what an analyst would write instead. Run with `python -m benchmarks`."""
