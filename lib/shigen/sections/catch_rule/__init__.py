"""The ABC by the type-2, type-3 or old rules, which scale recent catch."""

from shigen.aliases import steps_of

__getattr__, __dir__ = steps_of(__name__)
