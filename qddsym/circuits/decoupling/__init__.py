"""Placing pulses in a circuit's idle time: its gaps, the optimisers, and the exact check of the result."""
