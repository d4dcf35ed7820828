"""The centrality estimate, and the two ways of mixing values."""
