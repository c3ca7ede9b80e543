"""The simplex method of the textbooks, with slack and artificial variables, and Ye's column elimination."""

from pederson.textbook.methods import simplex
from pederson.textbook.standard_form import StandardForm

__all__ = ["StandardForm", "simplex"]
