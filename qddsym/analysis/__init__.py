"""Residuals, simulation, design and sweeps."""
