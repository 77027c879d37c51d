"""Cohort analysis (VPA): the estimate, its diagnostics, and the facts and checks on them."""

from shigen.sections.vpa.estimates import Estimate, estimate

__all__ = ["Estimate", "estimate"]
