"""The mathematics of ``Polyhedron``."""
