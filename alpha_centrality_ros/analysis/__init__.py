"""The exact answer and the simulated network."""
