"""Projections under the type-1 harvest control rule, and the ABC."""

from shigen.aliases import steps_of

__getattr__, __dir__ = steps_of(__name__)
