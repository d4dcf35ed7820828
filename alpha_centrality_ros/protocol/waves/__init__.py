"""Swarm-wide facts: the election, settling and divergence."""
