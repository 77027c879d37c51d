"""Cohort analysis (VPA): the estimate, its diagnostics, and the facts and checks on them."""

from shigen.aliases import steps_of

__getattr__, __dir__ = steps_of(__name__)
