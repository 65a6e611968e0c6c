"""Searches for sequences that meet a request."""
