"""Fit stock-recruit curves to their global optimum, and diagnose the fits."""
