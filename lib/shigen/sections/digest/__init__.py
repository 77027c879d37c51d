"""The stakeholder digest's figures and tables, picked out of earlier results."""

from shigen.aliases import steps_of

__getattr__, __dir__ = steps_of(__name__)
