"""Minimal systems: ``routes`` is the call, ``result`` its result, and ``strategy`` chooses among the ways below."""
