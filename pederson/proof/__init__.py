"""Trusted: everything that can make an answer ``proven``. docs/code-map.md lists what else that relies on."""
