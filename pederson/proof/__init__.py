"""Deciding whether a claim is true: by error bounds where they can tell, and in exact arithmetic otherwise."""
