"""Pederson's simplex method over any arithmetic, and its compiled float64 counterpart."""
