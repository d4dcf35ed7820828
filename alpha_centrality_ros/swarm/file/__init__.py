"""The swarm file: reading it, writing it, and examples to start from."""
