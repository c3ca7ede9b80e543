"""The exact route for thousands of facets in two or three variables."""
