"""The state-space production model (SPiCT): its fits, diagnostics, stock index and advice."""
