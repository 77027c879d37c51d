"""Bayesian delay-difference models, with a yearly or a monthly step."""
