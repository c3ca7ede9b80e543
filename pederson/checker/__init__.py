"""Trusted most: the stand-alone checkers of certificates. They use the standard library alone, and no floats."""
