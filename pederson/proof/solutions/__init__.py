"""The sealed answers of ``solve``."""
