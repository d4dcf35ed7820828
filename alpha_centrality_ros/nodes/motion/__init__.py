"""The node /ROBOT/motion."""
