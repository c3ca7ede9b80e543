"""The sealed answers of ``convex_hull``, ``vertices`` and ``project`` with noise, each with a proven distance."""
