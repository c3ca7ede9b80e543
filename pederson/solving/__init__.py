"""Linear programs: choose a route, run it, have it checked, and build the result."""
