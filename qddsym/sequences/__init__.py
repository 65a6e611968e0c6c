"""The Sequence value, the named families and their specs."""
