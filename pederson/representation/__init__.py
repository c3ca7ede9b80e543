"""From rows to vertices, from points to facets, and from many variables to few."""
