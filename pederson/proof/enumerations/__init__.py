"""The sealed answers of ``vertices``, ``convex_hull`` and ``project``."""
