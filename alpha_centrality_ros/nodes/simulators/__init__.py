"""Nodes that stand in for robots' hardware."""
