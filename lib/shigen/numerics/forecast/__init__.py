"""Stochastic projection of an age-structured stock, and its equilibrium reference points.

A `OperatingModel` holds everything that management does not control, random numbers included.
`simulate` steps it through the years under one policy a year. Arrays have replicates on
their last axis.
"""
