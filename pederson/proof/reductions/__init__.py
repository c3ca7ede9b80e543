"""The sealed answers of ``reduce``."""
