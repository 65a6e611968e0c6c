"""Solving for the symbols in the lengths of a sequence. docs/guide/symbols.md gives the method."""
