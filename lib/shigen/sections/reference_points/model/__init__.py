"""Equilibria at constant F, and the search among them for MSY."""
