"""Minimal systems: emptiness first, then the implied equalities, then every other row."""
