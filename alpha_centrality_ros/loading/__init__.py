"""The one way from a path or a graph to a checked swarm."""
