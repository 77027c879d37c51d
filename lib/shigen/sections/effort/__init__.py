"""What a closure rule did for the stock: daily models, and simulations with and without it."""

from shigen.aliases import steps_of

__getattr__, __dir__ = steps_of(__name__)
