"""Stock-recruit relationships: fits, their comparison by AICc, and diagnostics."""

from shigen.aliases import steps_of

__getattr__, __dir__ = steps_of(__name__)
