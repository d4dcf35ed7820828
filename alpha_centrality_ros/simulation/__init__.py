"""The robots' own code on a simulated network."""
