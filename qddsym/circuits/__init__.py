"""Circuits and devices: their schedule, their windows, and the audit."""
