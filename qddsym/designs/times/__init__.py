"""Searching for Pauli pulses at any times (docs/mathematics/search.md)."""
