"""The studies. Each runs as ``python -m experiments.studies.NAME``; docs/experiments.md describes them."""
