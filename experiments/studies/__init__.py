"""The place for your own studies, beside a script for each of ``pederson.studies``. See docs/experiments.md."""
