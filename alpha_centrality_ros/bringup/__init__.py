"""From a swarm to running processes. The launch files and `run` share it."""
