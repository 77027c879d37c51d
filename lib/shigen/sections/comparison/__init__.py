"""A stock's assessment models side by side: history, status, and skill at prediction."""

from shigen.aliases import steps_of

__getattr__, __dir__ = steps_of(__name__)
