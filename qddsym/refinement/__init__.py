"""Proving that an exact sequence lies near a rounded one (docs/mathematics/short.md)."""
