"""``linprog`` with the conventions of ``scipy.optimize.linprog``."""

from pederson.scipy_style.interface import linprog

__all__ = ["linprog"]
