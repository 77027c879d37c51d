"""Bayesian delay-difference models: their fits gathered, with facts and checks."""

from shigen.aliases import steps_of

__getattr__, __dir__ = steps_of(__name__)
