"""Searching for the phases of equally spaced π pulses (docs/mathematics/search.md)."""
