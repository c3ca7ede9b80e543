"""The route with noise, which rests on exact reductions of loosened systems."""
