"""Central answers, for checking and display. No robot gets them."""
