"""Circuits: their readers, the one scheduler, and idle windows."""
