"""Minimal systems: ``call`` is the call, ``result`` its result, and ``chooser`` picks a route. Each has a folder."""
