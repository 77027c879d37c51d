"""Carries a saved result of frasyr's `vpa` over to a new stock."""
