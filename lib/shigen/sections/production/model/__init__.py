"""The Schaefer surplus-production model, with observation error in the index."""
