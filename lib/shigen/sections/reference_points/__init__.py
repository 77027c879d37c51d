"""Per-recruit analysis, stochastic MSY reference points, and the stock's status against them."""

from shigen.aliases import steps_of

__getattr__, __dir__ = steps_of(__name__)
