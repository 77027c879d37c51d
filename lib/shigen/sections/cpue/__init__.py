"""CPUE standardisation: from a logbook to an abundance index that other sections can use."""
