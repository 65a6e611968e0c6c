"""Exact real cyclotomic numbers, their modular images and their enclosures."""
