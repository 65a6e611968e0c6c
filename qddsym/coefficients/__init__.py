"""Dyson coefficients: Chen's identity over any ring, and the forms built on it."""
