"""This assessment against the archived ones: what moved and why, and whether a review is due."""

from shigen.aliases import steps_of

__getattr__, __dir__ = steps_of(__name__)
