"""What a user describes: the swarm file, graph files and names."""
