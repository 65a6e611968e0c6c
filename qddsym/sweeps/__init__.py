"""Proving many sequences into a folder."""
