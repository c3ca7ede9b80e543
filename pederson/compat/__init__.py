"""All that exists only for older releases."""
