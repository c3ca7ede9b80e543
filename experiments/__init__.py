"""Benchmarks and studies, built on the public API."""
