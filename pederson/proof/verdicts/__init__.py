"""The mathematics of the yes-or-no questions."""
