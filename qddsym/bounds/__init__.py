"""The largest error of a sequence at a finite time, enclosed from both sides (docs/mathematics/bound.md)."""
