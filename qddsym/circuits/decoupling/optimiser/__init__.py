"""Placing the pulses, in floating point. `plain` is the yardstick, and `annealing` runs the compiled rest."""
