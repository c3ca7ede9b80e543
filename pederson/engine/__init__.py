"""Pederson's simplex method on a tableau, in any arithmetic. Not trusted. The rest of the package uses ``entry``."""
