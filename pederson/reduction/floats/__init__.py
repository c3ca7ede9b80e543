"""The route in float64, which proves nothing."""
