# cython: language_level=3, boundscheck=False, wraparound=False, auto_pickle=False, binding=False
"""Python's view of the compiled routines. _binding.pyi has the types and says what each one does."""

cimport cython
from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport NAN
from libc.stdint cimport INT32_MAX, INT64_MAX, int64_t, uint8_t
from libc.string cimport memcpy, memset

from pederson.runtime.budget import Budget as UsersBudget

include "common/declarations.pxi"
include "common/running.pxi"
include "common/arguments.pxi"
include "proof/binding.pxi"
include "proof/claims.pxi"
include "reading/binding.pxi"
include "proof/cones.pxi"
include "search/binding.pxi"
include "search/settling.pxi"
