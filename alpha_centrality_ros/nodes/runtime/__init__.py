"""What the nodes have in common: ticking, subscriptions and message conversion."""
