"""State-space catch at age (SAM): the estimate, its errors and its diagnostics."""
