"""Simulates a person who uses eye control, for the demo, the tests and the benchmarks."""
