"""What surrounds a run: limits, the floating-point mode, child processes and pickles."""
