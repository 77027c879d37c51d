"""The simple management strategy evaluation, and the comparison of harvest rules."""

from shigen.aliases import steps_of

__getattr__, __dir__ = steps_of(__name__)
