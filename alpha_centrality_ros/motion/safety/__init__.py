"""The last stage before the motors: `gate.py`, and one module for each kind of evidence."""
