"""The Schaefer production model: a fit for each index scenario, its uncertainty and its ABC."""

from shigen.aliases import steps_of

__getattr__, __dir__ = steps_of(__name__)
