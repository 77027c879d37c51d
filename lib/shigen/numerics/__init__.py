"""Numerics that several sections share: arrays in, typed results out."""
