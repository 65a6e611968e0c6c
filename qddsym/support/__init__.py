"""Errors, limits, atomic writes, progress, executors and plain tables."""
