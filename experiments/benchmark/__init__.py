"""Times pederson and its peers in turn, from arrays in to verdicts out."""

import os

# One thread on each side. This must be said before numpy is first imported.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
