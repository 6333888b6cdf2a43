"""A synthetic market for the demo, the tests and the benchmark."""
