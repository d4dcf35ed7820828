"""What a process needs of its machine: DDS settings, keys, signals and a change of network."""
