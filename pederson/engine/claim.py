"""Pickles of release 0.1.0 look for these classes here."""

from pederson.proof.claim import Answer, Claim

__all__ = ["Answer", "Claim"]
