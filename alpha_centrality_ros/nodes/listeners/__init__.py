"""The node behind run, watch and monitor, and its markers."""
