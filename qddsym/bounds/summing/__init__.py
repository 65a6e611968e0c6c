"""The sums over words, in floats whose rounding is bounded."""
