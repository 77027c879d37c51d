"""State-space catch at age on arrays. `equations.py` is the whole model."""
