"""What a user describes: the swarm file, names and checks."""
