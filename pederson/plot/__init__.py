"""Pictures of systems in two and three variables. Drawing needs the ``plot`` extra."""

from pederson.plot.drawing import draw

__all__ = ["draw"]
