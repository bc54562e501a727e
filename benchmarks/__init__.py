"""Speed, memory and coverage, each run with `python -m benchmarks.NAME`."""
