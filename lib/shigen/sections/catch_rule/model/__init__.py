"""Rules that scale recent catch, for stocks without a population model."""
