"""Centrality control: requests, the column QP and the vote."""
