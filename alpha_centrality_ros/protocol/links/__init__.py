"""Who is heard, and which messages are refused."""
