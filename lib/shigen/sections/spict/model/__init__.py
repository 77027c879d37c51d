"""The numerics of the state-space production model. Start with `equations.py`."""
